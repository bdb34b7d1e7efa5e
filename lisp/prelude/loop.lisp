;;;; LOOP: its frame and the clauses of its body. The iteration clauses are in loop-for.lisp.
;;;; The clauses are parsed from left to right, each adding code to the parts of this frame:
;;;;
;;;;   (block name
;;;;     (let bindings
;;;;       (tagbody initially first NEXT body steps (go NEXT) END finally)))

;;; The parser's state. The lists of code are kept in reverse.
(defvar %*loop-tokens* nil)
(defvar %*loop-name* nil)
(defvar %*loop-bindings* nil)           ; a list for each nested LET
(defvar %*loop-initially* nil)
(defvar %*loop-first* nil)
(defvar %*loop-body* nil)
(defvar %*loop-steps* nil)
(defvar %*loop-finally* nil)
(defvar %*loop-result* nil)
(defvar %*loop-accumulators* nil)       ; (into kind variable helper) for each
(defvar %*loop-it* nil)                 ; the variable that IT stands for, once it is used

(defun %loop-error (control &rest arguments)
  (apply #'%syntax-error (concatenate 'string "in LOOP, " control) arguments))

(defun %loop-word (token)
  ;; Loop words are known by name: FOR and :FOR are the same.
  (and (symbolp token) (intern (symbol-name token) :keyword)))

(defun %loop-accept (&rest words)
  ;; If the next token is one of WORDS, consume it and return that word.
  (let ((word (car (member (%loop-word (car %*loop-tokens*)) words))))
    (when word
      (pop %*loop-tokens*))
    word))

(defun %loop-expect (&rest words)
  (or (apply #'%loop-accept words)
      (%loop-error "expected ~{~A~#[~; or ~:;, ~]~}, but found ~:[the end~;~:*~{~S~}~]"
                   words (and %*loop-tokens* (list (car %*loop-tokens*))))))

(defun %loop-form ()
  (unless %*loop-tokens*
    (%loop-error "the last clause is not complete"))
  (pop %*loop-tokens*))

(defun %loop-compound-forms ()
  (when (and %*loop-tokens* (atom (car %*loop-tokens*)))
    (%loop-error "expected a form in parentheses, but found ~S" (car %*loop-tokens*)))
  (do ((forms (list (%loop-form)) (cons (pop %*loop-tokens*) forms)))
      ((atom (car %*loop-tokens*)) `(progn ,@(nreverse forms)))))

(defun %loop-bare-type-p (token)
  ;; The standard lets four types go without OF-TYPE, and SBCL all of these.
  (member token '(fixnum float t nil array atom base-char bignum bit bit-vector character
                  compiled-function complex cons double-float function hash-table integer keyword
                  list long-float null number package random-state ratio rational readtable
                  sequence short-float simple-array simple-bit-vector simple-string simple-vector
                  single-float standard-char stream string symbol vector)))

(defun %loop-type (&optional pattern)
  (cond ((%loop-accept :of-type) (%loop-form))
        ((and %*loop-tokens* (or (%loop-bare-type-p (car %*loop-tokens*))
                                 (and (consp pattern) (consp (car %*loop-tokens*)))))
         (pop %*loop-tokens*))))

(defun %loop-zero (type default)
  ;; The value that a variable of TYPE starts with.
  (case (car (%as-list type))
    ((float single-float short-float) 0f0)
    ((double-float long-float) 0d0)
    (complex (coerce 0 type))
    ((fixnum integer number real rational bit mod unsigned-byte signed-byte) 0)
    (t default)))

(defun %loop-new-scope ()
  (push nil %*loop-bindings*))

(define-condition %syntax-slip (simple-error program-error) ())

(defun %loop-bind (variable form)
  (dolist (bindings %*loop-bindings*)
    (when (and (assoc variable bindings) (symbol-package variable))
      ;; The inner binding does no harm, so this is an error only to a handler.
      (signal '%syntax-slip :format-control "in LOOP, the variable ~S is bound twice"
                            :format-arguments (list variable))))
  (push (list variable form) (car %*loop-bindings*))
  variable)

(defun %loop-hold (form)
  ;; Something that gives the value FORM has when the loop starts.
  (if (%literal-p form) form (%loop-bind (gensym) form)))

(defun %loop-declare (pattern type)
  ;; Bind the variables of a destructuring PATTERN to their starting values.
  (cond ((consp pattern)
         (%loop-declare (car pattern) (if (consp type) (car type) type))
         (%loop-declare (cdr pattern) (if (consp type) (cdr type) type)))
        ((not (symbolp pattern)) (%loop-error "~S is not a variable" pattern))
        (pattern (%loop-bind pattern (%loop-zero type nil)))))

(defun %loop-destructure (pattern form)
  ;; A (variable form) for each variable of PATTERN. FORM must be cheap and have no effect.
  (cond ((consp pattern) (append (%loop-destructure (car pattern) `(car ,form))
                                 (%loop-destructure (cdr pattern) `(cdr ,form))))
        (pattern `((,pattern ,form)))))

(defun %loop-with ()
  (%loop-new-scope)
  (let ((parts nil))
    (do ((more t (%loop-accept :and)))
        ((not more))
      (let* ((pattern (%loop-form))
             (type (%loop-type pattern)))
        (cond ((not (%loop-accept :=)) (%loop-declare pattern type))
              ((and pattern (symbolp pattern)) (%loop-bind pattern (%loop-form)))
              (t (setq parts (append (%loop-destructure pattern (%loop-bind (gensym) (%loop-form)))
                                     parts))))))
    (%loop-new-scope)
    (dolist (part (reverse parts))
      (%loop-bind (car part) (cadr part)))))

(defun %loop-value-form ()
  ;; The form of an accumulation or RETURN, which in a conditional may be IT.
  (if (and %*loop-it* (%loop-accept :it))
      (setf (car %*loop-it*) (or (car %*loop-it*) (gensym)))
      (%loop-form)))

(defun %loop-set-result (form)
  (when (and %*loop-result* (not (equal %*loop-result* (list form)))
             (not (and (eq form t) (null (car %*loop-result*)))))
    (%loop-error "two clauses disagree on the value to return"))
  (setq %*loop-result* (list form)))

(defun %loop-accumulator (kind)
  ;; Parse INTO and a type. Two values: the variable, and a helper that starts as NIL.
  (let* ((into (and (%loop-accept :into) (%loop-form)))
         (type (%loop-type))
         (entry (assoc into %*loop-accumulators*)))
    (unless (symbolp into)
      (%loop-error "~S is not a variable" into))
    (unless entry
      (%loop-new-scope)
      (setq entry (list into kind
                        (%loop-bind (or into (gensym)) (if (eq kind :list) nil (%loop-zero type 0)))
                        (and (not (eq kind :sum)) (%loop-bind (gensym) nil))))
      (push entry %*loop-accumulators*)
      (unless into
        (%loop-set-result (caddr entry))))
    (unless (eq (cadr entry) kind)
      (%loop-error "one variable cannot accumulate in two different ways"))
    (values-list (cddr entry))))

(defun %loop-collect (list-form several)
  (multiple-value-bind (head tail) (%loop-accumulator :list)
    (let* ((new (gensym))
           (attach `(if ,tail (%set-cdr ,tail ,new) (setq ,head ,new))))
      `(let ((,new ,list-form))
         ,@(if several
               `(,attach (if (consp ,new) (setq ,tail (last ,new))))
               `(,attach (setq ,tail ,new)))))))

(defun %loop-extremum (comparison form)
  (multiple-value-bind (best found) (%loop-accumulator :extremum)
    (let ((new (gensym)))
      `(let ((,new ,form))
         (if (or (not ,found) (,comparison ,new ,best))
             (setq ,found t ,best ,new))))))

(defun %loop-branch ()
  (do ((forms (list (%loop-action)) (cons (let ((%*loop-it* nil)) (%loop-action)) forms)))
      ((not (%loop-accept :and)) `(progn ,@(nreverse forms)))))

(defun %loop-conditional (negated)
  (let* ((test (%loop-form))
         (it (list nil))
         (then (let ((%*loop-it* it)) (%loop-branch)))
         (else (and (%loop-accept :else) (let ((%*loop-it* it)) (%loop-branch))))
         (branches (if negated (list else then) (list then else))))
    (%loop-accept :end)
    (if (car it)
        `(let ((,(car it) ,test)) (if ,(car it) ,@branches))
        `(if ,test ,@branches))))

(defun %loop-action ()
  ;; Code for a clause that may stand in a conditional.
  (let ((token (%loop-form)))
    (case (%loop-word token)
      ((:do :doing) (%loop-compound-forms))
      ((:collect :collecting) (%loop-collect `(cons ,(%loop-value-form) nil) nil))
      ((:append :appending) (%loop-collect `(copy-list ,(%loop-value-form)) t))
      ((:nconc :nconcing) (%loop-collect (%loop-value-form) t))
      ((:sum :summing) (let* ((form (%loop-value-form)) (sum (%loop-accumulator :sum)))
                         `(setq ,sum (+ ,sum ,form))))
      ((:count :counting) (let* ((form (%loop-value-form)) (sum (%loop-accumulator :sum)))
                            `(if ,form (setq ,sum (1+ ,sum)))))
      ((:maximize :maximizing) (%loop-extremum '> (%loop-value-form)))
      ((:minimize :minimizing) (%loop-extremum '< (%loop-value-form)))
      ((:when :if) (%loop-conditional nil))
      (:unless (%loop-conditional t))
      (:return `(return-from ,%*loop-name* ,(%loop-value-form)))
      (:while `(if ,(%loop-form) nil (go %loop-end)))
      (:until `(if ,(%loop-form) (go %loop-end)))
      (:always (%loop-set-result t) `(if ,(%loop-form) nil (return-from ,%*loop-name* nil)))
      (:never (%loop-set-result t) `(if ,(%loop-form) (return-from ,%*loop-name* nil)))
      (:thereis (let ((value (gensym)))
                  (unless (equal %*loop-result* '(t))
                    (%loop-set-result nil))
                  `(let ((,value ,(%loop-form))) (if ,value (return-from ,%*loop-name* ,value)))))
      (t (%loop-error "~S is not a word that begins a clause" token)))))

(defun %loop-clause (environment)
  (case (%loop-accept :for :as :with :repeat :initially :finally)
    ((:for :as) (%loop-for environment))
    (:with (%loop-with))
    (:repeat (%loop-repeat))
    (:initially (push (%loop-compound-forms) %*loop-initially*))
    (:finally (push (%loop-compound-forms) %*loop-finally*))
    (t (let ((form (%loop-action)))
         (push form %*loop-body*)))))

(defun %loop-assemble ()
  (let ((next (gensym))
        (body (reverse %*loop-body*)))
    ;; What ends both the first turn's preparation and the steps is written once.
    (do ()
        ((not (and %*loop-first* (eq (car %*loop-first*) (car %*loop-steps*)))))
      (pop %*loop-first*)
      (push (pop %*loop-steps*) body))
    (let ((code `(progn (tagbody ,@(reverse %*loop-initially*)
                           ,@(reverse %*loop-first*)
                           ,next
                           ,@body
                           ,@(reverse %*loop-steps*)
                           (go ,next)
                           %loop-end
                           ,@(reverse %*loop-finally*))
                        ,@%*loop-result*)))
      (dolist (bindings %*loop-bindings* `(block ,%*loop-name* ,code))
        (when bindings
          (setq code `(let ,(reverse bindings) ,code)))))))

(defun %expand-loop (tokens environment)
  (let ((%*loop-tokens* tokens)
        (%*loop-name* nil) (%*loop-bindings* nil) (%*loop-initially* nil) (%*loop-first* nil)
        (%*loop-body* nil) (%*loop-steps* nil) (%*loop-finally* nil) (%*loop-result* nil)
        (%*loop-accumulators* nil) (%*loop-it* nil))
    (when (%loop-accept :named)
      (unless (symbolp (setq %*loop-name* (%loop-form)))
        (%loop-error "~S is not a name for a block" %*loop-name*)))
    (do ()
        ((null %*loop-tokens*) (%loop-assemble))
      (%loop-clause environment))))

(defmacro loop (&rest clauses &environment environment)
  "Repeat compound forms for ever, or iterate as the clauses (FOR, COLLECT, WHILE...) say."
  (if (member nil (mapcar #'consp clauses))
      (%expand-loop clauses environment)
      (let ((next (gensym)))
        `(block nil (tagbody ,next ,@clauses (go ,next))))))

(defmacro loop-finish ()
  "End the innermost extended LOOP normally, running its FINALLY clauses."
  '(go %loop-end))
