"""A type checker and an interpreter for stlc, each with a planted bug for gavel to find.

    gavel test stlc --trees --against 'python3 stlc.py check'
    gavel test stlc --trees --values --against 'python3 stlc.py run'

With `--mended` after `check` or `run`, the bugs are gone.
"""

import json
import sys
from dataclasses import dataclass
from typing import Any

# A term or a type: its form, as `gavel rules stlc --core` names it, and then its arguments.
Tree = list[Any]

BOOL: Tree = ["Bool"]
IS_MENDED = "--mended" in sys.argv


class Refused(Exception):
    """The term has no type, or gets stuck."""


@dataclass
class Closure:
    parameter: str
    body: Tree
    scope: dict[str, "Value"]


Value = bool | Closure


def type_of(term: Tree, context: dict[str, Tree]) -> Tree:
    match term:
        case ["true"] | ["false"]:
            return BOOL
        case ["e.x", name] if name in context:
            return context[name]
        case ["λ_:_._", name, domain, body]:
            return ["_→_", domain, type_of(body, context | {name: domain})]
        case ["if_then_else_", test, yes, no] if type_of(test, context) == BOOL:
            if type_of(yes, context) == (result := type_of(no, context)):
                return result
        case ["__", function, argument]:
            match type_of(function, context), type_of(argument, context):
                case ["_→_", domain, result], given if given == domain:
                    return result
                # The checker's bug: any function passes where some function is wanted.
                case ["_→_", ["_→_", *_], result], ["_→_", *_] if not IS_MENDED:
                    return result
    raise Refused("it has no type")


def evaluate(term: Tree, scope: dict[str, Value]) -> Value:
    match term:
        case ["true" | "false" as constant]:
            return constant == "true"
        case ["e.x", name] if name in scope:
            return scope[name]
        case ["λ_:_._", name, _, body]:
            return Closure(name, body, scope)
        case ["if_then_else_", test, yes, no] if isinstance(choice := evaluate(test, scope), bool):
            return evaluate(yes if choice else no, scope)
        case ["__", function, argument] if isinstance(called := evaluate(function, scope), Closure):
            given = {called.parameter: evaluate(argument, scope)}
            # The interpreter's bug: a parameter does not hide an outer one of the same name.
            return evaluate(called.body, called.scope | given if IS_MENDED else given | called.scope)
    raise Refused("it is stuck")


def answer(term: Tree) -> Tree:
    if "run" not in sys.argv:
        return type_of(term, {})
    value = evaluate(term, {})
    # null stands for a part that cannot be shown.
    return ["λ_:_._", None, None, None] if isinstance(value, Closure) else [json.dumps(value)]


def main() -> None:
    for line in sys.stdin.buffer:
        try:
            print(json.dumps(answer(json.loads(line))), flush=True)
        except Refused as refusal:
            print(f"refused: {refusal}", flush=True)


if __name__ == "__main__":
    main()
