"""`python -m benchmarks [NAME]...` runs the named benchmarks, or all of them."""

import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules


def main(wanted: list[str]) -> int:
    names = [
        each.name for each in iter_modules([str(Path(__file__).parent)]) if not each.name.startswith("_")
    ]
    if unknown := [name for name in wanted if name not in names]:
        print(f"No benchmark is named {unknown[0]}. Use any of: {', '.join(names)}", file=sys.stderr)
        return 2
    for name in wanted or names:
        module = import_module(f"benchmarks.{name}")
        print(f"\n{name}: {(module.__doc__ or '').partition(chr(10))[0]}", flush=True)
        module.main()
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
