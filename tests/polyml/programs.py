"""Generates programs in the core of Standard ML, from their types.

Some get a fault or two, which may or may not make them ill typed. The generator does not need to
know, since Poly/ML decides. All recursion is bounded, so every program ends.
"""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from mltypes import (
    BOOL, CHAR, INT, LIBRARY, STRING, UNIT, A, B,
    Datatype, Scheme, Type, function, list_of, option, pair,
)  # fmt: skip

Scope = dict[str, Scheme]

# There are few names, so that they often shadow one another.
NAMES = ("x", "y", "z", "f", "g", "n", "xs")
CONSTANTS = {
    INT: ("0", "1", "2", "3", "7", "10", "~1", "~4", "255", "0x1F"),
    BOOL: ("true", "false"),
    STRING: ('""', '"a"', '"ab"', '"B c"', r'"\n\""', r'"\200\\"'),
    CHAR: ('#"a"', '#"Z"', '#"0"', r'#"\t"'),
    UNIT: ("()",),
}
# Ways to bind an identity function. Only some leave it polymorphic.
IDENTITIES = (
    "let val id = fn v => v in {} end",
    "let val (id, _) = (fn v => v, [SOME 1]) in {} end",
    "let val SOME id = SOME (fn v => v) in {} end",
    "let val {{id, ...}} = {{id = fn v => v, other = 1 + 1}} in {} end",
    "let val id = (fn v => v) o (fn v => v) in {} end",
    "let val id = let in fn v => v end in {} end",
    "let val id = if true then fn v => v else fn v => v in {} end",
    "let fun id v = v and other v = id 0 in {} end",
    "let fun id v = if v = v then v else v in {} end",
    "let fun id v = if v < v then v else v in {} end",
    "(fn id => {}) (fn v => v)",
    "(fn outer => let val id = outer in {} end) (fn v => v)",
    "case fn v => v of id => {}",
)


class Generator:
    def __init__(self, seed: str, allows_effects: bool) -> None:
        self.random = Random(seed)
        self.has_effects = allows_effects and self.chance(0.25)
        self.faults = self.random.choice((0, 0, 1, 2))
        self.datatypes = {"option": Datatype((A,), (("NONE", None), ("SOME", A)))}
        self.rigid: list[Type] = []
        self.count = 0

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def is_faulty(self, probability: float = 0.03) -> bool:
        strikes = self.faults > 0 and self.chance(probability)
        self.faults -= strikes
        return strikes

    def fresh(self, stem: str) -> str:
        self.count += 1
        return f"{stem}{self.count}"

    def type(self, depth: int = 1) -> Type:
        leaf = self.random.choice([INT, INT, INT, BOOL, STRING, STRING, CHAR, UNIT, *self.rigid * 3])
        if depth == 0 or self.chance(0.35):
            return leaf
        parts = tuple(self.type(depth - 1) for _ in range(3))
        name = self.random.choice(list(self.datatypes))
        data = Type(name, parts[: len(self.datatypes[name].parameters)])
        labels = tuple(sorted(self.random.sample(("a", "b", "key", "2"), self.random.randint(1, 3))))
        record = Type("{}", parts[: len(labels)], labels)
        cells = [Type("ref", (leaf,))] * self.has_effects
        others = [pair(*parts[:2]), pair(*parts), function(*parts[:2]), record, *cells]
        return self.random.choice([list_of(parts[0]), data] * 2 + others)

    def near(self, type_: Type) -> Type:
        """A type that differs from this one in one place."""
        if not type_.parts or self.chance(0.3):
            return self.type()
        parts, at = list(type_.parts), self.random.randrange(len(type_.parts))
        parts[at] = self.near(parts[at])
        return Type(type_.head, tuple(parts), type_.labels)

    def fields(self, type_: Type, spell: Callable[[Type], str], is_flexible: bool = False) -> str:
        if type_.head == "*":
            return "(" + ", ".join(map(spell, type_.parts)) + ")"
        fields = list(zip(type_.labels, type_.parts))
        self.random.shuffle(fields)
        spelt = [f"{label} = {spell(part)}" for label, part in fields[is_flexible:]]
        return "{" + ", ".join(spelt + ["..."] * is_flexible) + "}"

    def variable(self, type_: Type, bound: Scope) -> str:
        unused = [name for name in NAMES if name not in bound and type_ not in self.rigid]
        name = self.random.choice(unused) if unused else self.fresh("v")
        bound[name] = Scheme(type_)
        return name

    def pattern(self, type_: Type, bound: Scope, depth: int, may_fail: bool) -> str:
        if self.is_faulty(0.01):
            type_, may_fail = self.near(type_), True

        def inner(part: Type) -> str:
            return self.pattern(part, bound, depth - 1, may_fail and self.chance(0.5))

        if depth > 0 and self.chance(0.1):
            return f"({self.variable(type_, bound)} as {inner(type_)})"
        if self.chance(0.08):
            return f"({inner(type_)} : {type_})"
        if depth > 0 and type_.head in ("*", "{}") and self.chance(0.8):
            if type_.head == "{}" and self.chance(0.3):
                return f"({self.fields(type_, inner, is_flexible=True)} : {type_})"
            return self.fields(type_, inner)
        if depth > 0 and type_.head == "ref" and self.chance(0.3):
            return f"(ref {inner(type_.parts[0])})"
        if may_fail and type_ in CONSTANTS:
            return self.random.choice(CONSTANTS[type_])
        if may_fail and depth > 0 and type_.head == "list":
            if self.chance(0.6):
                return f"({inner(type_.parts[0])} :: {inner(type_)})"
            return f"[{', '.join(inner(type_.parts[0]) for _ in range(self.random.randrange(3)))}]"
        if may_fail and depth > 0 and type_.head in self.datatypes:
            name, argument = self.random.choice(self.datatypes[type_.head].at(type_.parts))
            return f"({name} {inner(argument)})" if argument else name
        return "_" if type_ not in self.rigid and self.chance(0.15) else self.variable(type_, bound)

    def clauses(
        self, subjects: list[Type], result: Type, scope: Scope, depth: int
    ) -> list[tuple[str, str]]:
        clauses = []
        for left in reversed(range(self.random.choice((1, 1, 2, 3)))):
            bound: Scope = {}
            may_fail = left > 0 or self.chance(0.02)
            patterns = " ".join([self.pattern(each, bound, 2, may_fail) for each in subjects])
            clauses.append((patterns, self.term(result, scope | bound, depth - (left > 0))))
        return clauses

    def match(self, subject: Type, result: Type, scope: Scope, depth: int) -> str:
        clauses = self.clauses([subject], result, scope, depth)
        return " | ".join(f"{pattern} => {body}" for pattern, body in clauses)

    def use(self, type_: Type, names: Scope, scope: Scope, depth: int) -> str | None:
        """One of `names`, applied to enough arguments to have this type."""
        uses = []
        for name, scheme in names.items():
            arguments: list[Type] = []
            result = scheme.body
            while True:
                solution: dict[Type, Type] = {}
                if result.matches(type_, scheme.variables, solution):
                    uses.append((name, list(arguments), solution))
                if result.head != "->" or depth <= 0:
                    break
                arguments.append(result.parts[0])
                result = result.parts[1]
        if not uses:
            return None
        name, arguments, solution = self.random.choice(uses)
        solution = {variable: self.type() for variable in names[name].variables} | solution
        spelt = [self.term(each.substitute(solution), scope, depth - 1) for each in arguments]
        return f"({' '.join([name, *spelt])})" if spelt else name

    def term(self, type_: Type, scope: Scope, depth: int) -> str:
        """An atomic expression."""
        if self.is_faulty():
            return self.fault(type_, scope, depth)
        if self.chance(0.9 if depth <= 0 or type_ in self.rigid else 0.3):
            if used := self.use(type_, scope, scope, depth):
                return used
        if depth <= 0 or self.chance(0.25):
            return self.introduction(type_, scope, depth)
        if self.chance(0.2) and (used := self.use(type_, LIBRARY, scope, depth)):
            return used
        if self.has_effects and self.chance(0.3):
            return self.effect(type_, scope, depth - 1)
        if self.chance(0.5) and (operated := self.operators(type_, scope, depth - 1)):
            return f"({operated})"
        return f"({self.elimination(type_, scope, depth - 1)})"

    def introduction(self, type_: Type, scope: Scope, depth: int) -> str:
        def inner(part: Type) -> str:
            return self.term(part, scope, depth - 1)

        if type_ in CONSTANTS:
            is_huge = type_ == INT and self.chance(0.01)
            return "4611686018427387903" if is_huge else self.random.choice(CONSTANTS[type_])
        if type_.head == "->":
            return f"(fn {self.match(type_.parts[0], type_.parts[1], scope, depth - 1)})"
        if type_.head in ("*", "{}"):
            return self.fields(type_, inner)
        if type_.head == "list":
            length = self.random.randrange(4) if depth > -2 else 0
            return f"[{', '.join(inner(type_.parts[0]) for _ in range(length))}]"
        if type_.head == "ref":
            return f"(ref {inner(type_.parts[0])})"
        if type_.head in self.datatypes:
            constructors = self.datatypes[type_.head].at(type_.parts)
            name, argument = self.random.choice(constructors if depth > -2 else constructors[:1])
            return f"({name} {inner(argument)})" if argument else name
        return self.use(type_, scope, scope, 0) or "(hd [])"

    def operators(self, type_: Type, scope: Scope, depth: int) -> str | None:
        """A chain of infix operators, without parentheses."""

        def chain(operand: Type, operators: tuple[str, ...]) -> str:
            spelt = self.term(operand, scope, depth)
            for _ in range(self.random.randint(1, 2)):
                spelt += f" {self.random.choice(operators)} {self.term(operand, scope, depth - 1)}"
            return spelt

        def comparison() -> str:
            operator = self.random.choice(("<", "<=", ">", ">=", "=", "<>"))
            operand = self.random.choice((INT, INT, STRING, CHAR))
            if operator in ("=", "<>") or self.is_faulty():
                other = self.type(2)
                is_plain = not any(map(other.mentions, ["->", *(it.head for it in self.rigid)]))
                operand = other if is_plain or self.is_faulty(0.5) else operand
            return f"{self.term(operand, scope, depth)} {operator} {self.term(operand, scope, depth)}"

        if type_ == INT:
            if self.chance(0.3):
                divisor = self.random.choice(("2", "3", "~2", "~5", "7", self.term(INT, scope, 0)))
                return f"{chain(INT, ('+', '-'))} {self.random.choice(('div', 'mod'))} {divisor}"
            return chain(INT, ("+", "-", "*"))
        if type_ == STRING:
            return chain(STRING, ("^",))
        if type_ == BOOL:
            rest = f" orelse {chain(BOOL, ('andalso', 'orelse'))}" if self.chance(0.3) else ""
            return comparison() + rest
        if type_.head == "list":
            return f"{self.term(type_.parts[0], scope, depth)} :: {chain(type_, ('@',))}"
        return None

    def elimination(self, type_: Type, scope: Scope, depth: int) -> str:
        def inner(part: Type) -> str:
            return self.term(part, scope, depth)

        known = [scheme.body for scheme in scope.values() if not scheme.variables]
        other = self.random.choice(known) if known and self.chance(0.6) else self.type(2)
        choice = self.random.randrange(20)
        if choice < 3:
            return f"if {inner(BOOL)} then {inner(type_)} else {inner(type_)}"
        if choice < 8:
            return f"case {inner(other)} of {self.match(other, type_, scope, depth)}"
        if choice < 13:
            declaration, bound = self.declaration(scope, depth, lambda: self.random.choice(NAMES))
            return f"let {declaration} in {self.term(type_, scope | bound, depth + 1)} end"
        if choice < 15:
            return f"{inner(function(other, type_))} {inner(other)}"
        if choice < 17:
            record = self.random.choice((pair(other, type_), Type("{}", (type_, other), ("2", "a"))))
            return f"#2 ({inner(record)} : {record})"
        if choice < 18:
            return f"{inner(type_)} : {type_}"
        if choice < 19 and self.chance(0.2):
            return self.random.choice((f"hd {inner(list_of(type_))}", f"valOf {inner(option(type_))}"))
        binding = self.random.choice(IDENTITIES if self.is_faulty(0.7) else IDENTITIES[:3])
        return binding.format(f"#1 (id {inner(type_)}, id {inner(other)})")

    def effect(self, type_: Type, scope: Scope, depth: int) -> str:
        def inner(part: Type) -> str:
            return self.term(part, scope, depth)

        raised = f"raise {self.random.choice(('Stop', f'Carry {inner(INT)}', 'Div'))}"
        choice = self.random.randrange(4)
        if choice == 0:
            return f"(log := {inner(INT)} :: !log; {inner(type_)})"
        if choice == 1:
            cell = self.type(0)
            return f"({inner(Type('ref', (cell,)))} := {inner(cell)}; {inner(type_)})"
        if choice == 2 and not type_.parts:
            return f"(! {inner(Type('ref', (type_,)))})"
        carried = self.term(type_, scope | {"n": Scheme(INT)}, depth)
        body = f"if {inner(BOOL)} then {raised} else {inner(type_)}"
        last = self.random.choice(("Stop", "Div", "_", "_", "_"))
        return f"(({body}) handle Carry n => {carried} | {last} => {inner(type_)})"

    def fault(self, type_: Type, scope: Scope, depth: int) -> str:
        name = self.random.choice(list(scope) or ["nil"])
        choice = self.random.randrange(8)
        if choice < 4:
            return self.term(self.near(type_), scope, depth)
        if choice < 6:
            return name
        if choice == 6:
            return self.random.choice((f"({name} {name})", f"({name} :: {name})", f"(#a {name})"))
        return f"({self.term(type_, scope, depth)} : {self.random.choice((A, self.near(type_)))})"

    def declaration(self, scope: Scope, depth: int, namer: Callable[[], str]) -> tuple[str, Scope]:
        choice, name = self.random.randrange(10), namer()
        if choice < 3:
            type_ = self.type(2)
            return f"val {name} = {self.term(type_, scope, depth)}", {name: Scheme(type_)}
        if choice < 4:
            bound: Scope = {}
            type_ = pair(self.type(), self.type())
            pattern = self.pattern(type_, bound, 2, self.chance(0.05))
            return f"val {pattern} = {self.term(type_, scope, depth)}", bound
        variables = tuple(Type(self.fresh("'t")) for _ in range(self.random.randrange(3)))
        self.rigid += variables
        # A parameter for each variable, which nothing shadows, gives that type a term.
        parameters = [*variables, self.type(2)]
        result = self.type(2)
        outer = {other: scheme for other, scheme in scope.items() if other != name}
        if choice < 8:
            clauses = self.clauses(parameters, result, outer, depth)
            spelt = "\n  | ".join(f"{name} {left} = {right}" for left, right in clauses)
        else:
            counter = self.random.choice((INT, list_of(self.type(0))))
            spelt = self.recursion(name, counter, parameters, result, outer, depth)
            parameters = [counter, *parameters]
        del self.rigid[len(self.rigid) - len(variables) :]
        # If they are not listed, the variables belong to the first declaration that mentions them.
        listed = f"({', '.join(map(str, variables))}) " if variables and self.chance(0.85) else ""
        return f"fun {listed}{spelt}", {name: Scheme(function(*parameters, result), variables)}

    def recursion(
        self, name: str, counter: Type, parameters: list[Type], result: Type, scope: Scope, depth: int
    ) -> str:
        """One function, or two that call each other, on a number or a list that gets smaller."""
        own = {self.fresh("p"): Scheme(parameter) for parameter in parameters}
        names = [name, self.fresh("mutual")][: self.random.randint(1, 2)]
        functions = []
        for caller, callee in zip(names, reversed(names)):
            inner = scope | own | {"k": Scheme(counter if counter == INT else counter.parts[0])}
            arguments = " ".join(self.term(each, inner, min(depth, 1)) for each in parameters)
            body = self.term(result, inner | {"r": Scheme(result)}, depth)
            base, rest = self.term(result, scope | own, depth - 1), " ".join(own)
            smaller = "(k - 1)" if counter == INT else "ks"
            step = f"let val r = {callee} {smaller} {arguments} in {body} end"
            if counter == INT:
                functions.append(f"{caller} k {rest} = if k < 1 orelse k > 3 then {base} else {step}")
            else:
                functions.append(f"{caller} [] {rest} = {base}\n  | {caller} (k :: ks) {rest} = {step}")
        return "\nand ".join(functions)

    def datatype(self) -> str:
        name, parameters = self.fresh("t"), (A, B)[: self.random.randrange(3)]
        itself, constructors = Type(name, parameters), []
        self.rigid = list(parameters)
        for at in range(self.random.randint(1, 3)):
            part = self.type()
            while part.mentions("->"):
                part = self.type()
            recursive = [pair(part, itself), pair(itself, part, itself), list_of(itself)] * (at > 0)
            constructors.append((self.fresh("C"), self.random.choice([None, part, part, *recursive])))
        self.rigid = []
        self.datatypes[name] = Datatype(parameters, tuple(constructors))
        spelt = " | ".join(f"{tag} of {of}" if of else tag for tag, of in constructors)
        return f"datatype {itself} = {spelt}"

    def program(self) -> str:
        lines = [self.datatype() for _ in range(self.random.randrange(3))]
        if self.has_effects:
            lines += ["exception Stop and Carry of int", "val log = ref ([] : int list)"]
        scope: Scope = {}
        for _ in range(self.random.randint(2, 5)):
            line, bound = self.declaration(scope, 2, lambda: self.fresh("top"))
            lines.append(line)
            scope |= bound
        results = [self.term(self.type(2), scope, 3)]
        for name, scheme in scope.items():
            result = scheme.body
            while result.head == "->":
                result = result.parts[1]
            result = result.substitute({variable: self.type() for variable in scheme.variables})
            results.append(self.use(result, {name: scheme}, scope, 2) or name)
        return "\n".join([*lines, "val result =\n  (" + ",\n   ".join(results) + ")", ""])


def program(seed: int, index: int, allows_effects: bool) -> str:
    return Generator(f"{seed}/{index}", allows_effects).program()
