"""Where the built application starts. The program's own name says which of the two it is."""

import multiprocessing
import sys
from pathlib import Path

from arborcast.solver.cache import COMPILE_FLAG

if __name__ == "__main__":
    multiprocessing.freeze_support()
    if sys.argv[1:] == [COMPILE_FLAG]:
        from arborcast.solver.methods import load_kernels

        load_kernels()
    elif Path(sys.executable).stem == "arborcast-gui":
        from arborcast_gui import application

        application.main()
    else:
        from arborcast import cli

        cli.main()
