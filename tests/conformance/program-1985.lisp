;;; -*- Mode:Lisp; Package:USER; Base:10. -*-
;;;; A whole program in the manner of 1985: PROG and GO, property lists, free variables.
;;;; It compiles a tiny algebraic language for a stack machine, tidies the code, assembles and runs it.

(PROCLAIM '(SPECIAL CHARS TOKENS CODE LABEL-COUNT STORE STACK PC STEPS))

(EVAL-WHEN (COMPILE LOAD EVAL)
  (DEFMACRO DEFPROP (SYM VAL IND) `(SETF (GET ',SYM ',IND) ',VAL))
  (DEFMACRO MEMQ* (X L) `(MEMBER ,X ,L :TEST #'EQ))
  (DEFMACRO EMIT (&REST PARTS) `(SETQ CODE (CONS (LIST .,PARTS) CODE))))

(DEFUN BARF (WHY WHAT) (THROW 'BARF (LIST '*ERROR* WHY WHAT)))

;;; The scanner.

(DEFUN IMPLODE-BACKWARDS (L) (INTERN (STRING-UPCASE (COERCE (REVERSE L) 'STRING))))

(DEFUN SCAN (TEXT)
  (PROG (CHARS C N WORD RESULT)
        (SETQ CHARS (COERCE TEXT 'LIST))
   NEXT (COND ((NULL CHARS) (RETURN (NREVERSE RESULT))))
        (SETQ C (CAR CHARS))
        (COND ((MEMBER C '(#\SPACE #\NEWLINE)) (SETQ CHARS (CDR CHARS)) (GO NEXT))
              ((DIGIT-CHAR-P C) (SETQ N 0) (GO NUM))
              ((ALPHA-CHAR-P C) (SETQ WORD NIL) (GO NAME)))
        (SETQ WORD (LIST C) CHARS (CDR CHARS))
        (AND CHARS
             (MEMBER C '(#\: #\< #\>))
             (CHAR= (CAR CHARS) #\=)
             (SETQ WORD (CONS (POP CHARS) WORD)))
        (GO GOT)
   NUM  (SETQ N (+ (* N 10.) (DIGIT-CHAR-P (POP CHARS))))
        (AND CHARS (DIGIT-CHAR-P (CAR CHARS)) (GO NUM))
        (PUSH N RESULT)
        (GO NEXT)
   NAME (PUSH (POP CHARS) WORD)
        (AND CHARS (ALPHANUMERICP (CAR CHARS)) (GO NAME))
   GOT  (PUSH (IMPLODE-BACKWARDS WORD) RESULT)
        (GO NEXT)))

;;; The parser: operator precedence, driven from property lists.

(MAPC #'(LAMBDA (ROW)
          (SETF (GET (CAR ROW) 'POWER) (CADR ROW))
          (SETF (GET (CAR ROW) 'OPCODE) (CADDR ROW)))
      '((= 10. EQL) (\# 10. NEQ) (< 10. LSS) (<= 10. LEQ) (> 10. GTR)
        (+ 20. ADD) (- 20. SUB) (* 30. MUL) (/ 30. DIV) (% 30. REM)))

(DEFUN EXPECT (TOKEN)
  (OR (EQ (CAR TOKENS) TOKEN) (BARF 'EXPECTED TOKEN))
  (POP TOKENS))

(DEFUN PRIMARY ()
  ((LAMBDA (TOKEN)
     (COND ((NUMBERP TOKEN) TOKEN)
           ((EQ TOKEN '|(|) (PROG1 (EXPRESSION 0) (EXPECT '|)|)))
           ((EQ TOKEN '-) (LIST '- 0 (PRIMARY)))
           ((AND TOKEN (ALPHA-CHAR-P (CHAR (SYMBOL-NAME TOKEN) 0))) TOKEN)
           (T (BARF 'UNEXPECTED TOKEN))))
   (POP TOKENS)))

(DEFUN EXPRESSION (FLOOR)
  (PROG (LEFT OP POWER)
        (SETQ LEFT (PRIMARY))
   LOOP (SETQ OP (CAR TOKENS))
        (SETQ POWER (AND (SYMBOLP OP) (GET OP 'POWER)))
        (COND ((OR (NULL POWER) (NOT (> POWER FLOOR))) (RETURN LEFT)))
        (POP TOKENS)
        (SETQ LEFT (LIST OP LEFT (EXPRESSION POWER)))
        (GO LOOP)))

(DEFUN STATEMENTS ()
  (DO ((L (LIST (STATEMENT)) (CONS (STATEMENT) L)))
      ((NOT (EQ (CAR TOKENS) '\;)) (CONS 'BEGIN (NREVERSE L)))
    (POP TOKENS)))

(DEFUN STATEMENT (&AUX (TOKEN (POP TOKENS)))
  (CASE TOKEN
    (BEGIN (PROG1 (STATEMENTS) (EXPECT 'END)))
    (WHILE (LIST 'WHILE (EXPRESSION 0) (PROGN (EXPECT 'DO) (STATEMENT))))
    (IF (LIST 'IF (EXPRESSION 0)
              (PROG2 (EXPECT 'THEN) (STATEMENT))
              (COND ((EQ (CAR TOKENS) 'ELSE) (POP TOKENS) (STATEMENT))
                    (T '(BEGIN)))))
    (PRINT (LIST 'PRINT (EXPRESSION 0)))
    (T (EXPECT '|:=|) (LIST 'SET TOKEN (EXPRESSION 0)))))

(DEFUN PARSE (TOKENS)
  (PROG1 (STATEMENTS) (AND TOKENS (BARF 'LEFT-OVER (CAR TOKENS)))))

;;; The code generator.

(DEFUN NEW-LABEL () (INTERN (FORMAT NIL "L~D" (SETQ LABEL-COUNT (1+ LABEL-COUNT)))))

(DEFUN COMP-VALUE (X)
  (COND ((NUMBERP X) (EMIT 'CONST X))
        ((ATOM X) (EMIT 'FETCH X))
        (T (MAPC #'COMP-VALUE (CDR X))
           (EMIT (GET (CAR X) 'OPCODE)))))

(DEFUN COMP (X) (APPLY (GET (CAR X) 'COMPILER) (CDR X)))

(DEFPROP BEGIN COMP-BEGIN COMPILER)
(DEFUN COMP-BEGIN (&REST L) (MAPC 'COMP L))

(DEFPROP SET COMP-SET COMPILER)
(DEFUN COMP-SET (VAR X) (COMP-VALUE X) (EMIT 'STASH VAR))

(DEFPROP PRINT COMP-PRINT COMPILER)
(DEFUN COMP-PRINT (X) (COMP-VALUE X) (EMIT 'OUT))

(DEFPROP WHILE COMP-WHILE COMPILER)
(DEFUN COMP-WHILE (TEST BODY)
  (LET ((TOP (NEW-LABEL)) (OUT (NEW-LABEL)))
    (PUSH TOP CODE)
    (COMP-VALUE TEST)
    (EMIT 'JUMPZ OUT)
    (COMP BODY)
    (EMIT 'JUMP TOP)
    (PUSH OUT CODE)))

(DEFPROP IF COMP-IF COMPILER)
(DEFUN COMP-IF (TEST YES NO)
  (LET ((ELSE (NEW-LABEL)) (OUT (NEW-LABEL)))
    (COMP-VALUE TEST)
    (EMIT 'JUMPZ ELSE)
    (COMP YES)
    (EMIT 'JUMP OUT)
    (PUSH ELSE CODE)
    (COMP NO)
    (PUSH OUT CODE)))

(DEFUN GENERATE (TREE)
  (PROG (CODE LABEL-COUNT)
        (SETQ LABEL-COUNT 0)
        (COMP TREE)
        (EMIT 'HALT)
        (RETURN (NREVERSE CODE))))

;;; The peephole optimizer works by surgery on the list.

(DEFUN OPP (X OP) (AND (NOT (ATOM X)) (EQ (CAR X) OP)))

(DEFUN FALLS-INTO (LABEL L)
  (PROG ()
   A    (COND ((OR (NULL L) (NOT (ATOM (CAR L)))) (RETURN NIL))
              ((EQ (CAR L) LABEL) (RETURN T)))
        (SETQ L (CDR L))
        (GO A)))

(DEFUN PEEP (PROGRAM)
  (PROG (L CHANGED)
   PASS (SETQ L PROGRAM CHANGED NIL)
   LOOK (COND ((NULL (CDR L)) (IF CHANGED (GO PASS) (RETURN PROGRAM)))
              ((AND (OPP (CAR L) 'CONST) (OPP (CADR L) 'CONST)
                    (CONSP (CADDR L)) (MEMQ* (CAADDR L) '(ADD SUB MUL)))
               (RPLACA (CDAR L) (FUNCALL (GET (CAADDR L) 'ALU) (CADAR L) (CADADR L)))
               (RPLACD L (CDDDR L))
               (GO HIT))
              ((AND (OPP (CAR L) 'JUMP) (FALLS-INTO (CADAR L) (CDR L))) (GO DROP))
              ((AND (ATOM (CAR L))
                    (NOT (RASSOC (LIST (CAR L)) (REMOVE-IF #'ATOM PROGRAM) :TEST #'EQUAL)))
               (GO DROP)))
        (SETQ L (CDR L))
        (GO LOOK)
   DROP (RPLACD (RPLACA L (CADR L)) (CDDR L))
   HIT  (SETQ CHANGED T)
        (GO LOOK)))

;;; The assembler and the machine.

(DEFUN ASSEMBLE (PROGRAM)
  (PROG (ADDRESSES N MEMORY)
        (SETQ N 0)
        (DOLIST (X PROGRAM) (IF (ATOM X) (PUSH (CONS X N) ADDRESSES) (INCF N)))
        (SETQ MEMORY (MAKE-ARRAY N))
        (DO ((L PROGRAM (CDR L)) (I 0))
            ((NULL L))
          (OR (ATOM (CAR L))
              (SETF (AREF MEMORY I) (SUBLIS ADDRESSES (CAR L)) I (1+ I))))
        (RETURN MEMORY)))

(DEFMACRO DEFALU (OP FORM) `(SETF (GET ',OP 'ALU) #'(LAMBDA (A B) ,FORM)))
(DEFALU ADD (+ A B))
(DEFALU SUB (- A B))
(DEFALU MUL (* A B))
(DEFALU DIV (IF (ZEROP B) (BARF 'ZERO-DIVIDE A) (TRUNCATE A B)))
(DEFALU REM (REM A B))
(DEFALU EQL (IF (= A B) 1 0))
(DEFALU NEQ (IF (/= A B) 1 0))
(DEFALU LSS (IF (< A B) 1 0))
(DEFALU LEQ (IF (<= A B) 1 0))
(DEFALU GTR (IF (> A B) 1 0))

(DEFUN EXECUTE (MEMORY)
  (PROG (PC STACK STORE STEPS WORD CELL)
        (DECLARE (TYPE LIST WORD))
        (SETQ PC 0 STEPS 0)
   CYCLE
        (SETQ WORD (SVREF MEMORY PC) PC (1+ PC) STEPS (1+ STEPS))
        (CASE (CAR WORD)
          (CONST (PUSH (CADR WORD) STACK))
          (FETCH (PUSH (CDR (OR (ASSOC (CADR WORD) STORE) (BARF 'UNSET (CADR WORD)))) STACK))
          (STASH (GO STASH))
          (JUMPZ (AND (ZEROP (POP STACK)) (GO JUMP)))
          (JUMP (GO JUMP))
          (OUT (PRINC " ") (PRIN1 (POP STACK)))
          (HALT (RETURN (LIST STEPS 'STEPS (REVERSE STORE))))
          (OTHERWISE (RPLACA (CDR STACK) (FUNCALL (GET (CAR WORD) 'ALU) (CADR STACK) (CAR STACK)))
                     (POP STACK)))
        (GO CYCLE)
   JUMP (SETQ PC (CADR WORD))
        (GO CYCLE)
   STASH
        (OR (SETQ CELL (ASSOC (CADR WORD) STORE))
            (PUSH (SETQ CELL (LIST (CADR WORD))) STORE))
        (RPLACD CELL (POP STACK))
        (GO CYCLE)))

(DEFUN LISTING (PROGRAM)
  (MAPC #'(LAMBDA (X)
            (COND ((ATOM X) (FORMAT T "~&~A:" X))
                  (T (FORMAT T "~8T~6A~{ ~A~}~%" (CAR X) (CDR X)))))
        PROGRAM))

(DEFUN TRY (TITLE TEXT &OPTIONAL LISTP)
  (FORMAT T "~&~%;;; ~:(~A~)~%" TITLE)
  (PRINT (CATCH 'BARF
           (LET* ((RAW (GENERATE (PARSE (SCAN TEXT))))
                  (BEFORE (LENGTH RAW))
                  (TIDY (PEEP RAW)))
             (FORMAT T "~D item~:P, ~R saved~%" BEFORE (- BEFORE (LENGTH TIDY)))
             (AND LISTP (LISTING TIDY))
             (EXECUTE (ASSEMBLE TIDY))))))

(TRY 'EUCLID "a := 1071; b := 2 * (200 + 31);
              while b # 0 do begin t := a % b; a := b; b := t end; print a" T)
(TRY 'FACTORIALS "n := 1; f := 1;
                  while n <= 30 do begin f := f * n; if n % 10 = 0 then print f; n := n + 1 end" T)
(TRY 'PRIMES "n := 2;
              while n < 100 do begin
                d := 2; p := 1;
                while d * d <= n do begin if n % d = 0 then p := 0; d := d + 1 end;
                if p then print n;
                n := n + 1
              end")
(TRY 'HAILSTONES "n := 27; top := -1; count := 0;
                  while n > 1 do begin
                    if n % 2 then n := 3 * n + 1 else n := n / 2;
                    if n > top then top := n;
                    count := count + 1
                  end;
                  print count; print top")
(TRY 'BAD-SYNTAX "x := (1 + 2; print x")
(TRY 'BAD-NAME "print y")
(TRY 'BAD-DIVISOR "x := 0; print 7 / x")
(TERPRI)
