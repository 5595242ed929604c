(* Stacks that hide their representation: section 3 of Läufer and Odersky, "An Extension of ML with
   First-Class Abstract Types". Run with `--calculus exists`. *)

datatype 'a Stack = stack of
  {value : 'b, empty : 'b, push : 'a * 'b -> 'b, pop : 'b -> 'a * 'b, top : 'b -> 'a, isempty : 'b -> bool}

fun makeliststack xs =
  stack {value = xs, empty = [], push = op ::, pop = fn xs => (hd xs, tl xs), top = hd, isempty = null}

(* A length and a function from positions to elements stand in for the paper's array. *)
fun makearraystack xs =
  stack {value = (length xs, fn at => List.nth (rev xs, at)),
         empty = (0, fn _ => hd []),
         push = fn (x, (count, get)) => (count + 1, fn at => if at = count then x else get at),
         pop = fn (count, get) => (get (count - 1), (count - 1, get)),
         top = fn (count, get) => get (count - 1),
         isempty = fn (count, _) => count = 0}

fun push x (stack {value, empty, push, pop, top, isempty}) =
  stack {value = push (x, value), empty = empty, push = push, pop = pop, top = top, isempty = isempty}

fun elements (stack {value, pop, isempty, ...}) =
  let fun drain s = if isempty s then [] else let val (x, rest) = pop s in x :: drain rest end
  in drain value end

val result = map (elements o push 8) [makeliststack [2, 4, 6], makearraystack [3, 5, 7]]
