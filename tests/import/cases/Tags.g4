parser grammar Tags;
options { tokenVocab = Marks; }
page : (TEXT | OPEN NAME+ CLOSE)* EOF ;
