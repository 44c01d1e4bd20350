"""Print each dependency at the lowest version that `pyproject.toml` allows, for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["scipy"], *extras["sympy"]):
    if (found := re.match(r"([\w-]+)[>=]=([\d.]+)", requirement)) is None:
        raise SystemExit(f"{requirement} has no lowest version")
    print(f"{found[1]}=={found[2]}")
