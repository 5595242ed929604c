(* Quotations, splices and `compile`. *)

(* == value `(fn x => x * x) *)
val result = `(fn (x : int) => x * x)

(* == value (`1, `(1 + 1), `"s", `(not true), `(1, ())) *)
val one = `1
val result = (one, `(^one + 1), `"s", `(not true), `(1, ()))

(* == value 120 *)
val result = compile `(let fun fact n = if n = 0 then 1 else n * fact (n - 1) in fact 5 end)

(* == value (7, [1, 2], "ab") *)
fun apply f x = `(^f ^x)
val result = (compile (apply `(fn (a, b) => a + b) `(3, 4)), compile `[1, 2], compile `(let val s = "a" in s ^ "b" end))

(* == value 5 *)
val twice = `(fn x => `(x + ^(`2)))
val result = compile (compile twice 3)

(* == value (6, 3, "b") *)
val sum = compile `(fn (a, b, c) => a + b + c)
val result = (sum (1, 2, 3), compile `(#3 (1, 2, 3)), compile `(#2 (1, "b"); "b"))

(* == value `(fn x => (x, 2, if x then 3 else 4)) *)
val result = `(fn b => (b, 2, if b then 3 else 4))

(* == value 9 *)
val twice = `(fn x => `(fn (y, z) => if y < z then x else ^(`y)))
val result = compile (compile twice 3) (9, 1)

(* == value 11 *)
val x = 10
fun add y = `(fn x => x + ^y)
val result = compile (add `x) 1

(* == rejected this splice is outside any quotation *)
val x = `1
val y = ^x + 1

(* == rejected this splice is outside any quotation *)
val y = `(1 + ^(^(`(`1))))

(* == rejected has type `<string>`, but `<int>` is expected *)
val text = `"one"
val wrong = `(1 + ^text)

(* == rejected has type `int`, but `<int>` is expected *)
val wrong = `(1 + ^(2))

(* == rejected is bound in the quotation *)
fun power n = `1
val wrong = `(fn n => ^(power n))

(* == rejected open code extrusion *)
val leak = ref `0
val identity = compile `(fn x => ^(leak := `x; `x))
val wrong = `(fn x => ^(leak := `x; `1))
val _ = h2f wrong
val result = compile (!leak)

(* == unsupported in a quotation *)
val x = `(fn 0 => 1 | n => n)

(* == rejected the program's and the prelude's *)
typecon (type) HOAS = {'a}. ('a) HOASlift of 'a
val one : int = compile (HOASlift 1)
