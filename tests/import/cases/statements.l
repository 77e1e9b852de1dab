%x COMMENT
DIGIT   [0-9]
%%
"if"            return IF;
"else"          return ELSE;
"<="            return LE;
{DIGIT}+        { yylval.number = atoi(yytext); return NUMBER; }
[a-z][a-z0-9]*  { yylval.name = strdup(yytext); return NAME; }
"/*"            BEGIN(COMMENT);
<COMMENT>"*/"   BEGIN(INITIAL);
<COMMENT>.|\n   ;
[ \t\n]+        ;
.               return yytext[0];
%%
