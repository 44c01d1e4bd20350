"""Generated C, built as strictly as the manual promises, and called from Python."""

import ctypes
import re
import subprocess
import tempfile
from pathlib import Path

STRICT = ["-std=c99", "-Wall", "-Wextra", "-Werror"]
#: ctypes has no complex numbers.
COMPLEX_CALL = "\nvoid call(const double complex *z, double complex *out) { f(*z, out); }\n"


def library(folder, code):
    built = Path(tempfile.mkdtemp(dir=folder), "code.so")
    command = ["cc", *STRICT, "-shared", "-fPIC", "-xc", "-", "-lm", "-o", built]
    subprocess.run(command, input=code, encoding="utf-8", check=True)
    return ctypes.CDLL(str(built))


def function(built, name):
    """One from doubles to a double."""
    found = built[name]
    found.restype = ctypes.c_double
    return lambda *values: found(*map(ctypes.c_double, values))


def operations(code):
    """Those in the last function of some C, with a call as one."""
    body = re.sub(r"\d[eE][-+]|for \(.*", "", code[code.index("{", code.rindex("// ")) :])
    return len(re.findall(r"[-+*/]|\w\(", body))
