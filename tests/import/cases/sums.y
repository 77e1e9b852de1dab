%grmtools{yacckind: Grmtools}
%start Sum
%%
Sum -> Result<u64, ()>:
      Sum '+' Number { Ok($1? + $3?) }
    | Number { $1 }
    ;
Number -> Result<u64, ()>:
      'INT' { parse($lexer.span_str($1.map_err(|_| ())?.span())) }
    ;
%%
fn parse(text: &str) -> Result<u64, ()> {
    text.parse().map_err(|_| ())
}
