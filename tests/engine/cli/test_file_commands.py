from tests.plans import DATA

LINKS, VIEWERS = DATA / "tables" / "links.csv", DATA / "tables" / "viewers.csv"
PLAN = LINKS, "--source", "Lyon", "--destinations", VIEWERS


def test_a_report_holds_its_studies_and_the_command_without_folders(run, tmp_path):
    assert (
        run("solve", *PLAN, "--study", "failures", "--report", tmp_path / "r.html").exit_code == 0
    )
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<h2>Failures</h2>" in page
    assert (
        "arborcast solve links.csv --source Lyon --destinations viewers.csv --study failures"
        in page
    )


def test_a_study_gives_its_table_as_csv(run, tmp_path):
    run("study", "ranking", *PLAN, "--report", tmp_path / "r.csv")
    assert (
        (tmp_path / "r.csv").read_text(encoding="utf-8-sig").startswith("Destination,Probability q")
    )


def test_an_unknown_kind_of_output_is_refused(run, tmp_path):
    assert "no kind of report" in run("solve", *PLAN, "--report", tmp_path / "r.doc").stderr
    assert run("convert", LINKS, tmp_path / "r.doc").exit_code == 2


def test_a_converted_plan_solves_alike(answer, tmp_path):
    answer("convert", LINKS, tmp_path / "out.xlsx", *PLAN[1:])
    assert answer("solve", tmp_path / "out.xlsx")["cost"] == 14.75


def test_import_choices_are_options_and_their_notes_are_printed(run, answer, tmp_path):
    (tmp_path / "homes.csv").write_text("Ort;Kunden\nTorino;2\n")
    options = (
        "--column",
        "node=Ort",
        "--column",
        "subscribers=Kunden",
        "--per-subscriber",
        "50%",
        "--column",
        "a=",
    )
    call = "solve", LINKS, "--source", "Lyon", "--destinations", tmp_path / "homes.csv", *options
    solved = answer(*call)
    assert (solved["cost"], solved["links"][0]["utilization"]) == (3.5, 0.75)
    assert all(note in run(*call).stderr for note in solved["notes"])
    assert "Not used: “a”." in solved["notes"]
