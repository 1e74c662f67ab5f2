"""Which file of the crate or the package imports which."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
CRATE, PACKAGES = ROOT / "rust/src", ROOT / "python"


def _expanded(tree):
    """The paths of a Rust `use` tree such as `a::{b, c::{d, e}}`."""
    innermost = re.compile(r"([\w:]*)\{([^{}]*)\}")
    while match := innermost.search(tree):
        paths = ",".join(match[1] + item for item in match[2].split(",") if item)
        tree = tree[: match.start()] + paths + tree[match.end() :]
    return [path.split("::") for path in tree.split(",") if path]


def _module_of(file):
    parts = file.relative_to(CRATE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def _absolute(path, module, modules):
    """None for a path into another crate."""
    path = list(path)
    if path[0] == "crate":
        return tuple(path[1:])
    if path[0] not in ("self", "super") and (*module, path[0]) not in modules:
        return None
    while path[0] == "super":
        module, path = module[:-1], path[1:]
    return (*module, *(name for name in path if name != "self"))


def rust_imports():
    """An item that a module passes on counts for the file that defines it."""
    files = {_module_of(file): file for file in CRATE.rglob("*.rs")}
    used, passed_on = {module: [] for module in files}, {}
    for module, file in files.items():
        code = re.sub(r"//.*", "", file.read_text().partition("#[cfg(test)]\nmod tests {")[0])
        for public, tree in re.findall(r"(pub(?:\(\w+\))? )?\buse ([^;]+);", code):
            for path in _expanded(re.sub(r" as \w+|\s", "", tree)):
                if (target := _absolute(path, module, files)) is None:
                    continue
                if public:
                    passed_on[(*module, target[-1])] = target
                else:
                    used[module].append(target)
        body = re.sub(r"\buse [^;]+;", "", code)
        paths = (path.split("::") for path in re.findall(r"(?<![\w:])\w+(?:::\w+)+", body))
        used[module].extend(filter(None, (_absolute(path, module, files) for path in paths)))

    def home(path):
        module = next(path[:end] for end in range(len(path), -1, -1) if path[:end] in files)
        origin = passed_on.get(path[: len(module) + 1]) if module != path else None
        return home(origin) if origin else files[module]

    return {files[module]: set(map(home, paths)) for module, paths in used.items()}


def python_imports():
    """Imports inside functions, and those for type checks alone, count too."""

    def file_of(path):
        candidates = (path.with_suffix(".py"), path / "__init__.py", path.with_suffix(".pyi"))
        return next((file for file in candidates if file.exists()), None)

    def imported(file):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                yield from (file_of(base / alias.name) or file_of(base) for alias in node.names)

    return {file: set(imported(file)) for file in PACKAGES.rglob("*.py")}
