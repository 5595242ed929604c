"""Generates programs with structures, signatures and first-order functors.

A signature is made first. Structures and the bodies of functors are then written to fit one, and
the program ends by using each member. As in the core, Poly/ML decides what a fault does.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from mltypes import INT, STRING, A, Datatype, Scheme, Type, function, list_of, option, pair
from programs import Generator, Scope

# What each type of a signature is, by its name there.
Meanings = dict[str, Scheme]


@dataclass
class Signature:
    """A member of a substructure has a qualified name, and is only in the substructure's lists."""

    name: str
    structures: dict[str, Signature] = field(default_factory=dict)
    abstract: dict[str, tuple[Type, ...]] = field(default_factory=dict)
    with_equality: list[str] = field(default_factory=list)
    abbreviations: dict[str, Type] = field(default_factory=dict)
    datatypes: dict[str, Datatype] = field(default_factory=dict)
    exceptions: dict[str, Type] = field(default_factory=dict)
    values: Scope = field(default_factory=dict)


@dataclass
class Instance:
    """A structure. `known` has the types that are known to be others."""

    name: str
    signature: Signature
    known: Meanings


@dataclass
class Functor:
    """`known` may mention the types of `X`. With `shares`, it also takes a `Y` of the same types."""

    name: str
    parameter: Signature
    result: Signature
    known: Meanings
    is_wrapped: bool
    shares: bool


def realise(type_: Type, meanings: Meanings) -> Type:
    parts = tuple(realise(part, meanings) for part in type_.parts)
    if scheme := meanings.get(type_.head):
        return scheme.body.substitute(dict(zip(scheme.variables, parts)))
    return Type(type_.head, parts, type_.labels)


def parts_of(signature: Signature, prefix: str = "") -> Iterator[tuple[str, Signature]]:
    for name, inner in signature.structures.items():
        yield from parts_of(inner, f"{prefix}{name}.")
    yield prefix, signature


def meanings_of(signature: Signature, prefix: str, known: Meanings) -> Meanings:
    """Each type that a signature leaves open, as it is spelt in the structure at `prefix`."""
    meanings = {}
    for path, part in parts_of(signature):
        arities = part.abstract | {name: data.parameters for name, data in part.datatypes.items()}
        for name, variables in arities.items():
            own = Scheme(Type(prefix + path + name, variables), variables)
            meanings[path + name] = known.get(path + name, own)
    return meanings


def within(path: str, meanings: Meanings) -> Meanings:
    return {name.removeprefix(path): it for name, it in meanings.items() if name.startswith(path)}


def spell_datatype(name: str, datatype: Datatype) -> str:
    spelt = " | ".join(f"{tag} of {of}" if of else tag for tag, of in datatype.constructors)
    return f"datatype {Type(name, datatype.parameters)} = {spelt}"


def indented(lines: list[str]) -> str:
    return "".join("\n  " + line.replace("\n", "\n  ") for line in lines) + "\n"


class ModuleGenerator(Generator):
    def __init__(self, seed: str) -> None:
        super().__init__(seed, allows_effects=True)
        self.scope: Scope = {}
        self.signatures: list[Signature] = []
        self.instances: list[Instance] = []
        self.functors: list[Functor] = []
        self.faults_in_modules = self.faults if self.chance(0.8) else 0
        self.faults -= self.faults_in_modules

    def slips(self, probability: float) -> bool:
        strikes = self.faults_in_modules > 0 and self.chance(probability)
        self.faults_in_modules -= strikes
        return strikes

    @contextmanager
    def nested(self) -> Iterator[None]:
        saved = list(self.rigid), dict(self.datatypes), dict(self.scope)
        yield
        self.rigid, self.datatypes, self.scope = saved

    def is_plain(self, type_: Type) -> bool:
        """Whether it admits equality, and its values print alike in both systems."""
        known = ("int", "bool", "string", "char", "unit", "list", "option", "*", "{}")
        return type_.head in known and all(map(self.is_plain, type_.parts))

    def plain_type(self) -> Type:
        while not self.is_plain(type_ := self.type()):
            pass
        return type_

    def enter(self, signature: Signature, prefix: str, known: Meanings) -> Scope:
        """Lets terms and types use a structure. Returns its values."""
        meanings, values = meanings_of(signature, prefix, known), {}
        for path, part in parts_of(signature):
            own = within(path, meanings)
            for name, variables in part.abstract.items():
                if path + name not in known:
                    self.rigid.append(Type(prefix + path + name, (INT,) * len(variables)))
            for name, data in part.datatypes.items():
                tags = tuple((prefix + path + tag, of and realise(of, own)) for tag, of in data.constructors)
                self.datatypes[own[name].body.head] = Datatype(data.parameters, tags)
            for name, scheme in part.values.items():
                values[prefix + path + name] = Scheme(realise(scheme.body, own), scheme.variables)
        self.scope |= values
        return values

    def signature(self) -> str:
        made, lines = Signature(self.fresh("SIG")), []
        with self.nested():
            self.rigid, self.datatypes = [], {"option": self.datatypes["option"]}
            if self.signatures and self.chance(0.35):
                name, inner = self.fresh("Sub"), self.random.choice(self.signatures)
                made.structures[name] = inner
                lines.append(f"structure {name} : {inner.name}")
                self.enter(inner, f"{name}.", {})
            for _ in range(self.random.randint(1, 2)):
                lines.append(self.specify_type(made))
            if self.chance(0.3):
                name = self.fresh("same")
                made.abbreviations[name] = self.type()
                lines.append(f"type {name} = {made.abbreviations[name]}")
            if self.chance(0.4):
                name, parameters = self.fresh("d"), (A,)[: self.random.randrange(2)]
                argument = self.random.choice([INT, *self.rigid, *parameters])
                tags = (self.fresh("C"), None), (self.fresh("C"), pair(argument, Type(name, parameters)))
                made.datatypes[name] = self.datatypes[name] = Datatype(parameters, tags)
                lines.append(spell_datatype(name, made.datatypes[name]))
            if self.chance(0.3):
                name = self.fresh("E")
                made.exceptions[name] = self.random.choice([INT, *self.rigid])
                lines.append(f"exception {name} of {made.exceptions[name]}")
            for _ in range(self.random.randint(1, 2)):
                type_ = function(self.type(), self.type()) if self.chance(0.7) else self.type()
                made.values[self.fresh("v")] = Scheme(type_)
            if self.chance(0.4):
                result = self.random.choice((A, list_of(A), pair(self.type(0), A)))
                made.values[self.fresh("poly")] = Scheme(function(A, result), (A,))
        lines += [f"val {name} : {scheme.body}" for name, scheme in made.values.items()]
        self.signatures.append(made)
        if self.chance(0.2):
            first = self.fresh("PART")
            whole = indented([f"include {first}", *lines[1:]])
            return f"signature {first} = sig {lines[0]} end\nsignature {made.name} = sig{whole}end"
        return f"signature {made.name} = sig{indented(lines)}end"

    def specify_type(self, signature: Signature) -> str:
        """An abstract type, with a value of it and a way to look at one."""
        name, variables = self.fresh("t"), (A,) * self.chance(0.25)
        type_, has_equality = Type(name, variables), self.chance(0.25)
        signature.abstract[name] = variables
        signature.with_equality += [name] * has_equality
        signature.values[f"some_{name}"] = Scheme(type_, variables)
        signature.values[f"show_{name}"] = Scheme(function(type_, INT), variables)
        self.rigid.append(Type(name, (INT,) * len(variables)))
        return f"{'eqtype' if has_equality else 'type'} {type_}"

    def define_type(self, name: str, signature: Signature) -> tuple[str, Scheme | None]:
        """A definition of an abstract type, and what it is unless it is a new datatype."""
        variables = signature.abstract[name]
        if self.slips(0.03):
            variables = () if variables else (A,)
        if variables:
            body = self.random.choice((list_of(A), option(A), list_of(pair(INT, A)), STRING))
        elif self.chance(0.25):
            tags = (self.fresh("D"), None), (self.fresh("D"), self.plain_type())
            self.datatypes[name] = Datatype((), tags)
            return spell_datatype(name, self.datatypes[name]), None
        elif name not in signature.with_equality:
            body = self.type()
        else:
            body = function(INT, INT) if self.slips(0.3) else self.plain_type()
        return f"type {Type(name, variables)} = {body}", Scheme(body, variables)

    def define_value(self, name: str, scheme: Scheme) -> str:
        type_ = self.near(scheme.body) if self.slips(0.03) else scheme.body
        if not scheme.variables:
            return f"val {name} = {self.term(type_, self.scope, 2)}"
        if type_.head != "->":
            empty = {"list": "[]", "option": "NONE", "string": '"none"'}.get(type_.head, "0")
            return f"val {name} = {f'(fn e => e) {empty}' if self.slips(0.3) else empty}"
        with self.nested():
            self.rigid += [A] * (type_.parts[0] == A)
            body = self.term(type_.parts[1], self.scope | {"given": Scheme(type_.parts[0])}, 2)
        return f"fun {name} given = {body}"

    def structure(self, signature: Signature) -> tuple[str, Meanings]:
        """`struct … end`, and those of its types that can be spelt outside it."""
        lines, known, outer = [], {}, {it.head for it in self.rigid} | set(self.datatypes)
        with self.nested():
            for name, inner in signature.structures.items():
                fitting = [it for it in self.instances if it.signature is inner]
                if fitting and self.chance(0.5):
                    old = self.random.choice(fitting)
                    text, types = old.name, meanings_of(inner, f"{old.name}.", old.known)
                else:
                    text, types = self.structure(inner)
                lines.append(f"structure {name} = {text}")
                types = {f"{name}.{path}": scheme for path, scheme in types.items()}
                known |= types
                self.enter(inner, f"{name}.", within(f"{name}.", types))
            for name in signature.abstract:
                line, scheme = self.define_type(name, signature)
                lines.append(line)
                known |= {name: scheme} if scheme else {}
            for name, type_ in signature.abbreviations.items():
                lines.append(f"type {name} = {self.near(type_) if self.slips(0.2) else type_}")
            for name, data in signature.datatypes.items():
                tags = tuple((tag, of and realise(of, known)) for tag, of in data.constructors)
                self.datatypes[name] = Datatype(data.parameters, tags)
                tags = self.random.choice((tags[:1], (*tags, ("Extra", None)))) if self.slips(0.15) else tags
                lines.append(spell_datatype(name, Datatype(data.parameters, tags[:: self.random.choice((1, -1))])))
            for name, type_ in signature.exceptions.items():
                lines.append(f"exception {name} of {self.near(type_) if self.slips(0.15) else type_}")
            lines.append(f"val hidden = {self.term(INT, self.scope, 1)}")
            self.scope["hidden"] = Scheme(INT)
            for name, specified in signature.values.items():
                scheme = Scheme(realise(specified.body, known), specified.variables)
                lines += [] if self.slips(0.01) else [self.define_value(name, scheme)]
                self.scope[name] = scheme
            own = ({it.head for it in self.rigid} | set(self.datatypes)) - outer
        visible = {name: it for name, it in known.items() if not any(map(it.body.mentions, own))}
        return f"struct{indented(lines)}end", visible

    def ascription(self, signature: Signature, known: Meanings) -> tuple[str, Meanings]:
        """A constraint, and the types that stay known through it."""
        if self.chance(0.4):
            return f": {signature.name}", known
        # Poly/ML 5.7 does not check the arity in a `where type`, though the Definition does.
        fitting = {name: it for name, it in known.items() if signature.abstract.get(name) == it.variables}
        revealed = {name: it for name, it in fitting.items() if self.chance(0.4)}
        text = f":> {signature.name}"
        for name, scheme in revealed.items():
            body = self.near(scheme.body) if not scheme.variables and self.slips(0.1) else scheme.body
            text += f" where type {Type(name, scheme.variables)} = {body}"
        return text, known if self.slips(0.25) else revealed

    def declare(self, name: str, signature: Signature, known: Meanings) -> None:
        self.instances.append(Instance(name, signature, known))
        self.enter(signature, f"{name}.", known)

    def structure_declaration(self, signature: Signature) -> str:
        name, (body, known) = self.fresh("S"), self.structure(signature)
        constraint, known = self.ascription(signature, known)
        self.declare(name, signature, known)
        return self.random.choice((f"structure {name} {constraint} = {body}", f"structure {name} = {body} {constraint}"))

    def functor_declaration(self) -> str:
        name, parameter, result = self.fresh("F"), *self.random.choices(self.signatures, k=2)
        is_wrapped = self.chance(0.4)
        shares = is_wrapped and self.chance(0.6)
        spelt = f"{'structure ' * is_wrapped}X : {parameter.name}"
        with self.nested():
            self.enter(parameter, "X.", {})
            if shares:
                types = meanings_of(parameter, "X.", {})
                sharing = " ".join(f"sharing type X.{path} = Y.{path}" for path in types)
                spelt += f" structure Y : {parameter.name} {'' if self.slips(0.2) else sharing}"
                self.enter(parameter, "Y.", types)
            self.instances.append(Instance("X", parameter, {}))
            body, known = self.structure(result)
            self.instances.pop()
            constraint, known = self.ascription(result, known)
        self.functors.append(Functor(name, parameter, result, known, is_wrapped, shares))
        return f"functor {name} ({spelt}) {constraint} = {body}"

    def application(self, functor: Functor) -> list[str]:
        lines = []
        if not any(it.signature is functor.parameter for it in self.instances):
            lines.append(self.structure_declaration(functor.parameter))
        fitting = [it for it in self.instances if it.signature is functor.parameter]
        argument = self.random.choice(self.instances if self.slips(0.15) else fitting)
        spelt = f"structure X = {argument.name}" if functor.is_wrapped else argument.name
        if functor.shares:
            spelt += f" structure Y = {(self.random.choice(fitting) if self.slips(0.5) else argument).name}"
        given = meanings_of(functor.parameter, f"{argument.name}.", argument.known)
        given = {f"X.{path}": scheme for path, scheme in given.items()}
        known = {path: Scheme(realise(it.body, given), it.variables) for path, it in functor.known.items()}
        self.declare(name := self.fresh("M"), functor.result, known)
        return [*lines, f"structure {name} = {functor.name} ({spelt})"]

    def observation(self, name: str, scheme: Scheme) -> str:
        """Uses a value, and gives something that prints alike in both systems."""
        type_ = scheme.body.substitute({A: INT})
        if type_.head == "->":
            name, type_ = f"({name} {self.term(type_.parts[0], self.scope, 1)})", type_.parts[1]
        if self.is_plain(type_):
            return name
        holder, _, last = type_.head.rpartition(".")
        if f"{holder}.show_{last}" in self.scope:
            return f"{holder}.show_{last} {name}"
        return f"(case {name} of {self.match(type_, INT, self.scope, 1)})"

    def uses(self, instance: Instance) -> str:
        signature, prefix = instance.signature, f"{instance.name}."
        with self.nested():
            values = self.enter(signature, prefix, instance.known)
        is_opened = self.chance(0.3)
        spelt = [self.observation(name.removeprefix(prefix * is_opened), it) for name, it in values.items()]
        for name, variables in signature.abstract.items():
            if not variables and (name in signature.with_equality or self.slips(0.05)):
                spelt.append(f"{prefix}some_{name} = {prefix}some_{name}")
        others = [it for it in self.instances if it.signature is signature]
        for name, type_ in signature.exceptions.items():
            carried = self.term(realise(type_, meanings_of(signature, prefix, instance.known)), self.scope, 1)
            spelt.append(f"((raise {prefix}{name} {carried}) handle {self.random.choice(others).name}.{name} _ => 1 | _ => 2)")
        if self.slips(0.15):
            name = next(iter(signature.abstract))
            spelt.append(self.random.choice((f"{prefix}hidden", f"{prefix}show_{name} {self.random.choice(others).name}.some_{name}")))
        whole = "(" + ",\n   ".join(spelt) + ")"
        return f"val {self.fresh('result')} =\n  " + (f"let open {instance.name} in {whole} end" if is_opened else whole)

    def program(self) -> str:
        lines = ["exception Stop and Carry of int", "val log = ref ([] : int list)"]
        lines += [self.signature() for _ in range(self.random.randint(1, 2))]
        for _ in range(self.random.randint(1, 2)):
            if self.chance(0.3):
                lines.append(self.structure_declaration(self.random.choice(self.signatures)))
                continue
            lines.append(self.functor_declaration())
            for _ in range(self.random.choice((0, 1, 1, 1, 2, 2))):
                lines += self.application(self.functors[-1])
        return "\n".join([*lines, *map(self.uses, self.instances), "val effects = !log", ""])


def program(seed: int, index: int) -> str:
    return ModuleGenerator(f"modules/{seed}/{index}").program()
