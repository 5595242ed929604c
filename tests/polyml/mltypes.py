"""The types of generated programs."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Type:
    """A variable such as `'a`, or `->`, `*`, `{}` or a named constructor with its arguments."""

    head: str
    parts: tuple[Type, ...] = ()
    labels: tuple[str, ...] = ()

    def __str__(self) -> str:
        parts = [str(part) for part in self.parts]
        if self.head in ("->", "*"):
            return "(" + f" {self.head} ".join(parts) + ")"
        if self.head == "{}":
            return "{" + ", ".join(f"{k}: {v}" for k, v in zip(self.labels, parts)) + "}"
        return f"({', '.join(parts)}) {self.head}" if parts else self.head

    def substitute(self, solution: dict[Type, Type]) -> Type:
        parts = tuple(part.substitute(solution) for part in self.parts)
        return solution.get(self, Type(self.head, parts, self.labels))

    def matches(self, other: Type, variables: tuple[Type, ...], solution: dict[Type, Type]) -> bool:
        """Whether types for `variables`, which go into `solution`, make this the other."""
        if self in variables:
            return solution.setdefault(self, other) == other
        shapes = [(each.head, each.labels, len(each.parts)) for each in (self, other)]
        pairs = zip(self.parts, other.parts)
        return shapes[0] == shapes[1] and all(a.matches(b, variables, solution) for a, b in pairs)

    def mentions(self, head: str) -> bool:
        return self.head == head or any(part.mentions(head) for part in self.parts)


@dataclass(frozen=True)
class Scheme:
    body: Type
    variables: tuple[Type, ...] = ()


@dataclass(frozen=True)
class Datatype:
    """Its first constructor is not recursive."""

    parameters: tuple[Type, ...]
    constructors: tuple[tuple[str, Type | None], ...]

    def at(self, arguments: tuple[Type, ...]) -> list[tuple[str, Type | None]]:
        solution = dict(zip(self.parameters, arguments))
        return [(name, of and of.substitute(solution)) for name, of in self.constructors]


def function(*types: Type) -> Type:
    return Type("->", (types[0], function(*types[1:]))) if len(types) > 1 else types[0]


def pair(*types: Type) -> Type:
    return Type("*", types)


def list_of(element: Type) -> Type:
    return Type("list", (element,))


def option(element: Type) -> Type:
    return Type("option", (element,))


INT, BOOL, STRING, CHAR, UNIT = map(Type, ("int", "bool", "string", "char", "unit"))
A, B, C = map(Type, ("'a", "'b", "'c"))

LIBRARY: dict[str, Scheme] = {
    name: Scheme(body, (A, B, C))
    for name, body in {
        "map": function(function(A, B), list_of(A), list_of(B)),
        "foldl": function(function(pair(A, B), B), B, list_of(A), B),
        "foldr": function(function(pair(A, B), B), B, list_of(A), B),
        "rev": function(list_of(A), list_of(A)),
        "length": function(list_of(A), INT),
        "null": function(list_of(A), BOOL),
        "List.filter": function(function(A, BOOL), list_of(A), list_of(A)),
        "List.exists": function(function(A, BOOL), list_of(A), BOOL),
        "List.find": function(function(A, BOOL), list_of(A), option(A)),
        "List.concat": function(list_of(list_of(A)), list_of(A)),
        "ListPair.zip": function(pair(list_of(A), list_of(B)), list_of(pair(A, B))),
        "getOpt": function(pair(option(A), A), A),
        "isSome": function(option(A), BOOL),
        "Option.map": function(function(A, B), option(A), option(B)),
        "(op o)": function(pair(function(B, C), function(A, B)), A, C),
        "(op +)": function(pair(INT, INT), INT),
        "not": function(BOOL, BOOL),
        "abs": function(INT, INT),
        "Int.max": function(pair(INT, INT), INT),
        "Int.toString": function(INT, STRING),
        "size": function(STRING, INT),
        "explode": function(STRING, list_of(CHAR)),
        "implode": function(list_of(CHAR), STRING),
        "concat": function(list_of(STRING), STRING),
        "String.concatWith": function(STRING, list_of(STRING), STRING),
        "str": function(CHAR, STRING),
        "ord": function(CHAR, INT),
        "Char.toUpper": function(CHAR, CHAR),
    }.items()
}
