/* Statements, with the dangling else left to yacc. */
%{
#include <stdio.h>
%}
%union { int number; char *name; }
%token <number> NUMBER "number"
%token <name> NAME
%token IF "if" ELSE "else" LE "<="
%nonassoc '<' LE
%left '+' '-'
%left '*'
%precedence NEG
%start program
%expect 1
%%
program: %empty | program statement ;

statement
    : NAME '=' expr ';'         { assign($1, $3); /* } */ }
    | "if" '(' expr ')' statement
    | "if" '(' expr ')' statement "else" statement  // The nearest one.
    | '{' { enter(); } program '}'
    | error ';'                 { yyerrok; }
    ;

expr: expr '+' expr | expr '-' expr | expr '*' expr
    | expr '<' expr | expr LE expr
    | '-' expr %prec NEG
    | NUMBER | NAME
%%
int main(void) { return yyparse(); }
