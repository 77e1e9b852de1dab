lexer grammar Marks;
OPEN : '<' -> pushMode(INSIDE) ;
TEXT : ~'<'+ ;
mode INSIDE;
CLOSE : '>' -> popMode ;
NAME : [a-z]+ ;
QUOTED : '"' [a-z ]* '"' -> type(NAME) ;
SPACE : ' ' -> skip ;
