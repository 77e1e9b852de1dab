/* With no lexer, and with a reduce/reduce conflict that the earlier rule wins. */
%token ID
%%
call: variable '(' ')' | function '(' ')' | 'x' ;
variable: ID ;
function: ID ;
