"""The child process that isolates a C library or an FMU. It is run as a script, with a job file.

It loads only the compiled module beside it, so it starts quickly, and also where the package was
found by a path that a new interpreter does not have.
"""

import os
import sys

if __name__ == "__main__":
    if sys.flags.safe_path:
        sys.path.insert(0, os.path.dirname(__file__))
    native = __import__("_native")
    # An FMU may run Python code, which must not take the package's modules for top-level ones.
    del sys.path[0]
    native.serve_host(sys.argv[1])
