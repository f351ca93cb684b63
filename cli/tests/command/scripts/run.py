"""Each line of cases.tsv is a module, an expression, and a value or `refused TEXT`."""

from importlib import import_module
from pathlib import Path

passed = 0
for line in Path("cases.tsv").read_text().splitlines():
    file, expression, expected = line.split("\t")
    names = {"m": import_module(file.removesuffix(".py"))}
    try:
        # `repr` tells True from 1, and an enum from an int.
        result = repr(eval(expression, names))
        agrees = not expected.startswith("refused ")
        agrees = agrees and result == repr(eval(expected, names))
    except ValueError as error:
        result = repr(error)
        agrees = expected.startswith("refused ") and expected[8:] in str(error)
    if agrees:
        passed += 1
    else:
        print(f"{expression}\n  gave {result}\n  not {expected}")
print(f"{passed} passed")
