"""A small file of each kind. Each holds the path A – B – C."""

import io
import zipfile

import xlsxwriter

SAMPLES = {
    "net.txt": """?SNDlib native format; type: network; version: 1.0
NODES (
  A ( 10.25 50.5 )
  B ( 11.25 51.5 )
  C ( 12.25 50.75 )
)
LINKS (
  L1 ( A B ) 0.00 0.00 2.00 7.00 ( 155.00 156.00 )
  L2 ( B C ) 0.00 0.00 3.00 8.00 ( )
)
""",
    "net.xml": """<network xmlns="urn:x"><networkStructure><nodes coordinatesType="pixel">
<node id="A"><coordinates><x>1.5</x><y>2.25</y></coordinates></node><node id="B"/><node id="C"/>
</nodes><links><link id="L1"><source>A</source><target>B</target><setupCost>7</setupCost></link>
<link id="L2"><source>B</source><target>C</target><setupCost>8</setupCost></link></links>
</networkStructure></network>""",
    "old.n2p": """<network><physicalTopology><node name="A"/><node name="B"/><node name="C"/>
<link originNodeId="0" destinationNodeId="1" linkLengthInKm="700"/>
<link originNodeId="1" destinationNodeId="0" linkLengthInKm="700"/>
<link originNodeId="1" destinationNodeId="2" linkLengthInKm="800"/></physicalTopology></network>""",
    "new.n2p": """<network version="6"><node id="3" name="A"/><node id="4" name="B"/>
<node id="5" name="C"/><layer name="IP"/><layer name="WDM" isDefaultLayer="true">
<link id="6" originNodeId="3" destinationNodeId="4" lengthInKm="700"/>
<link id="7" originNodeId="4" destinationNodeId="5" lengthInKm="800"/>
<multicastDemand ingressNodeId="3" egressNodeIds="5"/></layer></network>""",
    "net.gexf": """<gexf><graph><attributes class="edge"><attribute id="0" title="b"/></attributes>
<nodes><node id="1" label="A"/><node id="2" label="B"/><node id="3" label="C"/></nodes><edges>
<edge source="1" target="2"><attvalues><attvalue for="0" value="7"/></attvalues></edge>
<edge source="2" target="3"><attvalues><attvalue for="0" value="8"/></attvalues></edge>
</edges></graph></gexf>""",
    "yed.graphml": """<graphml xmlns:y="urn:y"><key id="g" for="node" yfiles.type="nodegraphics"/>
<key id="w" for="edge" attr.name="weight" attr.type="int"><default>7</default></key>
<graph edgedefault="directed"><node id="n0"><data key="g"><y:ShapeNode>
<y:Geometry x="10" y="20" width="4" height="2"/><y:NodeLabel>A</y:NodeLabel></y:ShapeNode></data>
</node><node id="B"/><node id="C"/><edge source="n0" target="B"/>
<edge source="B" target="C"><data key="w">8</data></edge></graph></graphml>""",
    "weights.intra": "A B 7\nB A 7\nB C 8\nC B 8\n",
    "inet.txt": "3 2\n0\t5\t5\n1\t9\t9\n2\t1\t4\n0\t1\t700\n1\t2\t800\n",
    "net.brite": """Topology: ( 3 Nodes, 2 Edges )
Nodes: ( 3 )
0 6 9 1 1 0 AS_NODE
1 2 4 2 2 1 AS_NODE
2 5 7 1 1 2 AS_NODE
Edges: ( 2 )
0 0 1 700 0.6 10 0 1 E_AS U
1 1 2 800 1.5 10 1 2 E_AS U
""",
    "net.gml": """graph [ node [ id 0 label "A" graphics [ x 1 y 2 ] ] node [ id 1 label "B" ]
node [ id 2 label "C" ] edge [ source 0 target 1 b 7 ] edge [ source 1 target 2 b 8 ] ]""",
    "net.gr": "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 7\nE 2 3 8\nEND\nEOF\n",
    "net.json": """{"nodes": [{"id": "A", "pos": [1, 2]}, {"id": "B", "q": 0.5}, {"id": "C"}],
"graph": {"source": "A"}, "edges": [{"source": "A", "target": "B", "b": 7},
{"source": "B", "target": "C", "b": 8}]}""",
    "net.csv": 'from,to,b,Length (km)\nA,B,7,1\n"B",C,8,2\n',
}


def xlsx(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(
        data, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 0, row)
    return data.getvalue()


def ods(rows, repeat=1):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    opening = f'<table:table-row table:number-rows-repeated="{repeat}">'
    body = "".join(f"{opening}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="S">{body}</table:table>')
    return data.getvalue()
