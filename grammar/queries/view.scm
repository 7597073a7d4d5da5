; Where the comments and directives of a text begin. tree.c reads the captures by name.

(comment) @comment

[
  "#if" "#ifdef" "#ifndef" "#elif" "#elifdef" "#elifndef" "#else" "#endif"
  "#define" "#include"
  (preproc_directive)
] @directive

; The grammar can take too much as the operands of a directive, so tree.c checks them.
(preproc_arg) @operands
