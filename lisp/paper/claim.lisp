;;;; Claims: statements that are checked by running them on many cases.
;;;;
;;;; DEFCLAIM names a piece of code. FOR-ALL, CHECK, THERE-IS, MISPRINT and NOTE,
;;;; used in that code, write to the record from which `tarai paper` reports.

(defvar *deep* nil "Whether to use the wider ranges.")

(defmacro deep (usual wider)
  "WIDER under --deep, else USUAL."
  `(if *deep* ,wider ,usual))

;;; Defining and running

(defvar *claim-origin* "paper" "Whose claims are being defined: \"paper\" or \"user\".")

(defstruct claim id section group place statement body (origin *claim-origin*))

(defvar *claims* '() "Every claim, newest first.")

(defstruct claim-record
  (cases 0) ranges misprints notes failure
  variables values)                     ; the case being tried, in case it ends in an error

(defvar *claim-record* (make-claim-record) "What the latest claim has found so far.")

(defmacro defclaim (id (&key section group place) statement &body body)
  "Define the claim ID, which BODY checks. SECTION and GROUP are further names that select it."
  (unless (and (symbolp id) (stringp statement))
    (error "Write (defclaim name (options) \"statement\" checks...); ~S is not like that." id))
  `(claim-add (make-claim :id ',id :section ',section :group ',group :place ,place
                          :statement ,statement :body (lambda () ,@body))))

(defun claim-add (claim)
  (setq *claims* (cons claim (remove (claim-id claim) *claims* :key #'claim-id)))
  (claim-id claim))

(defun claim-fail (control &rest arguments)
  (throw 'claim-failure (apply #'format nil control arguments)))

(defun check-claim (id)
  "Run the claim named by the symbol or string ID. Returns what CLAIM-FINDINGS does."
  (setq *claim-record* (make-claim-record))
  (setf (claim-record-failure *claim-record*)
        (catch 'claim-failure
          (funcall (claim-body (or (find id *claims* :key #'claim-id :test #'string-equal)
                                   (error "There is no claim ~A." id))))
          (when (zerop (claim-record-cases *claim-record*))
            (claim-fail "the claim checks nothing"))))
  (claim-findings))

(defun claim-findings ()
  "Of the latest claim: (cases ranges misprints notes failure). FAILURE is NIL if it holds."
  (let ((record *claim-record*))
    (list (claim-record-cases record)
          (reverse (claim-record-ranges record))
          (reverse (claim-record-misprints record))
          (reverse (claim-record-notes record))
          (claim-record-failure record))))

(defun claim-index ()
  "For each claim in order, (id section group place statement origin): each a string or NIL."
  (flet ((name (designator)
           (and designator (format nil "~(~A~)" designator))))
    (loop for claim in (reverse *claims*)
          collect (list (name (claim-id claim)) (name (claim-section claim))
                        (name (claim-group claim)) (claim-place claim) (claim-statement claim)
                        (claim-origin claim)))))

;;; Putting things into words

(defun claim-show-value (value)
  (let ((*print-case* :downcase))
    (prin1-to-string value)))

(defun claim-show-form (form)
  "FORM as it was written, with each (deep usual wider) replaced by the one in force."
  (cond ((or (atom form) (cdr (last form))) (claim-show-value form))
        ((eq (first form) 'deep) (claim-show-form (deep (second form) (third form))))
        ((eq (first form) 'quote) (format nil "'~A" (claim-show-value (second form))))
        ((eq (first form) 'function) (format nil "#'~A" (claim-show-form (second form))))
        (t (format nil "(~{~A~^ ~})" (mapcar #'claim-show-form form)))))

(defun claim-show-clause (clause)
  (destructuring-bind (variables second &optional third to last) clause
    (declare (ignore to))
    (cond ((eq variables :when)
           (format nil "when ~A" (claim-show-form second)))
          ((eq second :in)
           (format nil "~A in ~A" (claim-show-value variables)
                   (string-left-trim "'" (claim-show-form third))))
          (t (format nil "~{~A~^, ~} from ~A to ~A"
                     (mapcar #'claim-show-value (claim-clause-variables clause))
                     (claim-show-form third) (claim-show-form last))))))

(defun claim-show-range (clauses tests)
  (if clauses
      (format nil "~{~A~^; ~}" (mapcar #'claim-show-clause clauses))
      (claim-show-form (first tests))))

(defun claim-show-pairs (forms values verb)
  (format nil "~{~A~^, ~}"
          (loop for form in forms
                for value in values
                unless (constantp form)
                  collect (format nil "~A ~A ~A"
                                  (claim-show-form form) verb (claim-show-value value)))))

(defun claim-current-case ()
  "The case being tried, in words, or NIL."
  (let ((record *claim-record*))
    (and (claim-record-variables record)
         (claim-show-pairs (claim-record-variables record) (claim-record-values record) "="))))

(defun claim-show-witness (test operands wanted)
  "The current case, and what became of TEST. OPERANDS are the values it compared, if any."
  (let ((values (if operands (claim-show-pairs (rest test) operands "is") "")))
    (format nil "~@[~A: ~]~A"
            (claim-current-case)
            (cond ((string= values "") (format nil "~A is ~(~A~)" (claim-show-form test) wanted))
                  ((eq wanted :true) values)
                  (t (format nil "~A, so ~A is false"
                             values (claim-show-value (cons (first test) operands))))))))

;;; Searching

(defun claim-size (value)
  "The sum of the magnitudes of the numbers in VALUE."
  (cond ((realp value) (abs value))
        ((consp value) (+ (claim-size (car value)) (claim-size (cdr value))))
        (t 0)))

(defun claim-search (range variables map-cases)
  "The words for the smallest witness in RANGE, or NIL. MAP-CASES calls its argument on each
case with the values of the VARIABLES, and a function that gives those words for a witness."
  (let ((record *claim-record*) (cases 0) (witness nil) (witness-size nil))
    (pushnew range (claim-record-ranges record) :test #'string=)
    (funcall map-cases
             (lambda (values try)
               ;; Once there is a witness, only a smaller one is of interest.
               (when (or (null witness) (< (claim-size values) witness-size))
                 (incf cases)
                 (incf (claim-record-cases record))
                 (setf (claim-record-variables record) variables
                       (claim-record-values record) values)
                 (let ((words (funcall try)))
                   (when words
                     (setq witness words witness-size (claim-size values)))))))
    (setf (claim-record-variables record) nil)
    (when (zerop cases)
      (claim-fail "there is no case with ~A" range))
    witness))

(defun claim-clause-variables (clause)
  (cond ((eq (first clause) :when) '())
        ((listp (first clause)) (first clause))
        (t (list (first clause)))))

(defun claim-expand-clause (clause body)
  "Code that runs BODY for each case of CLAUSE."
  (flet ((shape-p (length &rest keywords)
           (and (consp clause) (= (length clause) length)
                (loop for keyword in keywords
                      for tail on (rest clause) by #'cddr
                      always (eq (first tail) keyword)))))
    (cond ((and (shape-p 2) (eq (first clause) :when))
           `(when ,(second clause) ,body))
          ((shape-p 3 :in)
           `(loop for ,(first clause) in ,(third clause) do ,body))
          ((shape-p 5 :from :to)
           (dolist (variable (reverse (claim-clause-variables clause)) body)
             (setq body `(loop for ,variable from ,(third clause) to ,(fifth clause) do ,body))))
          (t (error "~S is not (variable :from low :to high), (variable :in list) or (:when test)."
                    clause)))))

(defun claim-expand-test (test wanted)
  "Code that gives the words for this case if TEST is WANTED (:true or :false), else NIL."
  (let* ((comparison-p (and (consp test)
                            (member (first test) '(= /= < > <= >= eq eql equal equalp))))
         (operands (and comparison-p (mapcar (lambda (form) (list (gensym) form)) (rest test))))
         (names (mapcar #'first operands)))
    `(let ,operands
       (,(if (eq wanted :true) 'when 'unless) ,(if comparison-p (cons (first test) names) test)
        (claim-show-witness ',test (list ,@names) ,wanted)))))

(defun claim-expand-search (clauses tests wanted)
  (let* ((visit (gensym))
         (variables (loop for clause in clauses
                          when (consp clause) append (claim-clause-variables clause)))
         (code `(funcall ,visit (list ,@variables)
                         (lambda ()
                           (or ,@(loop for test in tests
                                       collect (claim-expand-test test wanted)))))))
    (dolist (clause (reverse clauses))
      (setq code (claim-expand-clause clause code)))
    `(claim-search (claim-show-range ',clauses ',tests) ',variables (lambda (,visit) ,code))))

;;; What a claim is written with

(defmacro for-all (clauses test &rest more-tests)
  "Check that the tests are true in every case of CLAUSES, or fail with the smallest counterexample."
  `(let ((counterexample ,(claim-expand-search clauses (cons test more-tests) :false)))
     (if counterexample (claim-fail "~A" counterexample) t)))

(defmacro check (&rest tests)
  "Check each of TESTS, as one case."
  `(progn ,@(loop for test in tests collect `(for-all () ,test))))

(defmacro there-is (clauses test)
  "Search the cases of CLAUSES for the smallest in which TEST is true, or fail."
  `(note "found ~A" (or ,(claim-expand-search clauses (list test) :true)
                        (claim-fail "no case makes ~A true" (claim-show-form ',test)))))

(defmacro misprint (&body checks)
  "Show that the CHECKS, which state something as it was printed, fail."
  `(claim-expect-failure (lambda () ,@checks)))

(defun claim-expect-failure (checks)
  (let* ((record *claim-record*)
         (cases (claim-record-cases record))
         (ranges (claim-record-ranges record))
         (failure (catch 'claim-failure (funcall checks) nil)))
    (when (or (null failure) (= cases (claim-record-cases record)))
      (claim-fail "the printed form was to fail, but no counterexample was found"))
    ;; The cases and ranges in the report are those on which the corrected form holds.
    (setf (claim-record-cases record) cases
          (claim-record-ranges record) ranges)
    (push failure (claim-record-misprints record))))

(defun note (control &rest arguments)
  "Add a line to the report, as FORMAT would write it."
  (push (apply #'format nil control arguments) (claim-record-notes *claim-record*)))
