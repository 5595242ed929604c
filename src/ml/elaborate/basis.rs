//! What the Standard ML Basis has, beside what the prelude declares. Each list has spaces between.

struct BasisStructure {
    name: &'static str,
    /// Types and values that are the top level's of the same name.
    top_level_types: &'static str,
    top_level_values: &'static str,
    /// Values that gavel lacks.
    missing: &'static str,
}

const STRUCTURES: [BasisStructure; 11] = [
    BasisStructure {
        name: "General",
        top_level_types: "unit exn order",
        top_level_values: "Bind Match Chr Div Domain Fail Overflow Size Span Subscript \
            LESS EQUAL GREATER exnName exnMessage ! := o before ignore",
        missing: "",
    },
    BasisStructure {
        name: "Bool",
        top_level_types: "bool",
        top_level_values: "true false not",
        missing: "scan",
    },
    BasisStructure {
        name: "Int",
        top_level_types: "int",
        top_level_values: "+ - * div mod ~ abs",
        missing: "toLarge fromLarge scan",
    },
    BasisStructure {
        name: "Option",
        top_level_types: "option",
        top_level_values: "NONE SOME Option getOpt isSome valOf",
        missing: "",
    },
    BasisStructure {
        name: "List",
        top_level_types: "list",
        top_level_values: "nil :: Empty null length @ hd tl rev app map foldl foldr",
        missing: "",
    },
    BasisStructure {
        name: "Char",
        top_level_types: "char string",
        top_level_values: "ord chr",
        missing: "scan fromString toCString fromCString",
    },
    BasisStructure {
        name: "String",
        top_level_types: "string char",
        top_level_values: "size substring ^ concat str implode explode",
        missing: "maxSize scan fromString toCString fromCString",
    },
    BasisStructure {
        name: "StringCvt",
        top_level_types: "",
        top_level_values: "",
        missing: "SCI FIX GEN EXACT splitl takel dropl skipWS scanString",
    },
    BasisStructure {
        name: "Vector",
        top_level_types: "vector",
        top_level_values: "",
        missing: "maxLen",
    },
    BasisStructure {
        name: "Array",
        top_level_types: "array vector",
        top_level_values: "",
        missing: "maxLen",
    },
    BasisStructure {
        name: "TextIO",
        top_level_types: "",
        top_level_values: "print",
        missing: "stdIn stdErr input input1 inputN inputAll inputLine canInput lookahead \
            endOfStream closeIn closeOut openIn openOut openAppend openString outputSubstr \
            scanStream mkInstream getInstream setInstream mkOutstream getOutstream setOutstream \
            getPosOut setPosOut",
    },
];

const MISSING_STRUCTURES: &str = "Array2 ArraySlice BinIO BinPrimIO BoolArray BoolVector Byte \
    CharArray CharArraySlice CharVector CharVectorSlice CommandLine Date FixedInt IEEEReal IO Int32 \
    Int64 IntArray IntInf IntVector LargeInt LargeReal LargeWord Math OS Position Posix Real \
    RealArray RealVector SML90 Socket Substring Text TextPrimIO Time Timer Unix VectorSlice Word \
    Word8 Word8Array Word8ArraySlice Word8Vector Word8VectorSlice Word32 Word64";

const MISSING_SIGNATURES: &str = "ARRAY ARRAY2 ARRAY_SLICE BIN_IO BOOL BYTE CHAR COMMAND_LINE DATE \
    GENERAL IEEE_REAL IMPERATIVE_IO INTEGER INT_INF IO LIST LIST_PAIR MATH MONO_ARRAY \
    MONO_ARRAY_SLICE MONO_VECTOR MONO_VECTOR_SLICE OPTION OS PRIM_IO REAL STREAM_IO STRING \
    STRING_CVT SUBSTRING TEXT TEXT_IO TEXT_STREAM_IO TIME TIMER VECTOR VECTOR_SLICE WORD";

const MISSING_TYPES: &str = "word substring TextIO.instream TextIO.vector TextIO.elem \
    StringCvt.realfmt StringCvt.reader StringCvt.cs";

fn has(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|each| each == word)
}

fn structure(name: &str) -> Option<&'static BasisStructure> {
    STRUCTURES.iter().find(|structure| structure.name == name)
}

/// `map` for `List.map`. A name that has no other is returned as it is.
pub(super) fn value_name(name: &str) -> &str {
    unqualified(name, |structure| structure.top_level_values)
}

/// `list` for `List.list`, likewise.
pub(super) fn type_name(name: &str) -> &str {
    unqualified(name, |structure| structure.top_level_types)
}

fn unqualified(name: &str, shared: fn(&BasisStructure) -> &'static str) -> &str {
    let is_shared =
        |&(path, member): &(&str, &str)| structure(path).is_some_and(|it| has(shared(it), member));
    name.split_once('.').filter(is_shared).map_or(name, |(_, member)| member)
}

/// The values of a structure that the prelude does not declare under its name.
pub(super) fn other_values<'a>(name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let lists = structure(name).into_iter().flat_map(|it| [it.top_level_values, it.missing]);
    lists.flat_map(|list| list.split_whitespace())
}

pub(super) fn top_level_types<'a>(name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    structure(name).into_iter().flat_map(|it| it.top_level_types.split_whitespace())
}

/// Says what gavel lacks, if the Basis has a `what` of this name.
pub(super) fn lack(what: &str, name: &str) -> Option<String> {
    let is_missing = match (what, name.split_once('.')) {
        ("name", _) if has("/ real floor ceil round trunc", name) => {
            return Some("real numbers".into());
        }
        ("type", _) if name == "real" => return Some("real numbers".into()),
        (_, Some((path, _))) if has(MISSING_STRUCTURES, path) => true,
        ("name", Some((path, member))) => structure(path).is_some_and(|it| has(it.missing, member)),
        ("name", None) => name == "use",
        ("type", _) => has(MISSING_TYPES, name),
        ("structure", _) => has(MISSING_STRUCTURES, name),
        ("signature", _) => has(MISSING_SIGNATURES, name),
        _ => false,
    };
    is_missing.then(|| format!("the Basis has `{name}`, but gavel's prelude does not"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_each_missing_member() {
        let manual = include_str!("../../../docs/ml.md");
        for BasisStructure { name, missing, .. } in
            STRUCTURES.iter().filter(|it| it.name != "TextIO")
        {
            let row =
                manual.lines().find(|line| line.starts_with(&format!("| `{name}` |"))).expect(name);
            for member in missing.split_whitespace() {
                assert!(row.contains(&format!("`{member}`")), "{name}.{member}");
            }
        }
    }
}
