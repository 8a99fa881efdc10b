"""`hyconform.dask` as a script, which needs the `hyconform` program but not the package."""

import importlib.util
from pathlib import Path

_package = Path(__file__).resolve().with_name("hyconform")
if not (_package / "dask.py").is_file():
    _installed = importlib.util.find_spec("hyconform")
    if not (_installed and _installed.origin):
        raise ImportError(f"this script needs {_package / 'dask.py'}, or the package installed")
    _package = Path(_installed.origin).parent

# It is run as this module and not imported, since Dask sends a script's functions to the workers
# whole. So they need no package either.
exec(compile((_package / "dask.py").read_bytes(), _package / "dask.py", "exec"))
