// Mutants of single statements. They are too short to mix the syntax of two versions, so CPython can judge a refusal.
import fc from "fast-check";

// Spaces separate the tokens, and `_` stands for a space that stays.
const STATEMENTS = String.raw`
x = y , z | x , * y = * z , a | x += y | x . a : t = y | ( x , y ) = [ a , b [ i ] ] = z | del x , ( y [ i ] , z . a )
return x , y | x = yield y | x = ( yield from y ) | x = await y | raise x from y | assert x , y | global p , q
import a . b as c , d | from . a import ( b as c , d ) | from a import * | lazy import a | type A [ T = t ] = b
f ( a , * b , c = d , ** e ) | f ( x for x in y ) | f ( x := y ) | x = a . b ( c ) [ d ] | x = a [ b : c : d , * e ]
x = [ a , * b ] | x = ( a , * b ) | x = { a , * b } | x = { a : b , ** c } | x = "a" f"{ a , b !r:{ c }}"
x = [ a for a , b in c if d ] | x = ( * a or b for a in c ) | x = { a : b for a in c } | x = a if b else c | x = not a or b and c
x = a + b * - c ** d | x = a < b is not c not in d | x = lambda a , / , b = 1 , * c , d , ** e : a
if x := a : pass | while a : pass | for a , b in c , d : pass | with a as b , c as ( d , e ) : pass
with ( a as b , c ) : pass | try:0\nexcept a as b : pass | try:0\nexcept * ( a , b ) : pass
def g ( a , b = 1 , * c , d , ** e ) : pass | def g ( a : t , / , b : t = 1 , * , c ) -> t : pass
def g [ T : t , * U , ** V ] ( * a : * U ) : pass | class A ( b , * c , d = e ) : pass | @ a . b ( c ) \ndef_g():0
match a , b :\n_case [ c , * d ] if e : pass | match_a:\n_case { 1 : A ( b , c = - 1 ) as d , ** e } : pass
print x , y | raise x , y , z`
  .trim()
  .split(/ \| |\n/)
  .map((statement) => statement.split(" "));

const TOKENS = String.raw`* * ** ** as = = := : , , ( ) [ ] { } . / + - ~ @ -> += == ; ... not in is or if else for
  lambda yield from del async 1 "s" n n f() *n **n n=1 () [] (n) as_n`.split(/\s+/);

/** The same seed gives the same statements. */
export function statementMutants(seed, count) {
  const change = fc.record({
    at: fc.noBias(fc.nat()),
    cut: fc.constantFrom(0, 0, 1, 1, 2),
    added: fc.array(fc.noBias(fc.constantFrom(...TOKENS)), { maxLength: 1 }),
  });
  const recipe = fc.tuple(fc.noBias(fc.constantFrom(...STATEMENTS)), fc.array(change, { minLength: 1, maxLength: 2 }));
  const mutants = fc.sample(recipe, { seed, numRuns: count }).map(([tokens, changes]) =>
    changes
      .reduce((all, { at, cut, added }) => all.toSpliced(at % (all.length + 1), cut, ...added), tokens)
      .join(" ")
      .replaceAll("\\n", "\n")
      .replaceAll("_", " "),
  );
  return [...new Set(mutants)];
}
