/** A combined grammar. */
grammar Tiny;

@header { package tiny; }

file : statement* EOF ;

statement
    : name=ID '=' value=expr ';'                      # assign
    | 'if' expr 'then' statement ('else' statement)?  # branch
    | {isOn()}? PRINT ~';'* ';'                       # print
    ;

expr
    : <assoc=right> expr '^' expr
    | '-' expr
    | expr op=('*' | '/') expr  // Tighter than a sum.
    | expr ('+' | '-') expr
    | ID | INT | STRING
    ;

PRINT : P R I N T ;
ID : LETTER (LETTER | [0-9])* ;
INT : '0'..'9'+ ;
STRING : '"' ('\\' . | ~["\\])* '"' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
WS : [ \t\r\n]+ -> skip ;
fragment LETTER : [a-zA-Z_] ;
fragment P : [pP] ; fragment R : [rR] ; fragment I : [iI] ; fragment N : [nN] ; fragment T : [tT] ;
