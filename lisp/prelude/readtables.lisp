;;;; Readtables. One has three slots: the pieces of text that it reads otherwise than the standard
;;;; syntax does, its case, and an alist of the characters whose syntax has been set.
;;;; A syntax is :WHITESPACE, :CONSTITUENT, :SINGLE-ESCAPE, :MULTIPLE-ESCAPE or, for a macro
;;;; character, a list (function non-terminating-p . alist-of-sub-characters).

(defun readtablep (object)
  "True if OBJECT is a readtable."
  (declare (%purity :pure))
  (%structure-typep object '%readtable))

(defun %readtable (object)
  (if (readtablep object) object (%type-error object 'readtable)))

(defun %readtable-or-standard (designator)
  (if designator (%readtable designator) (%make-structure '%readtable nil :upcase nil)))

(defun copy-readtable (&optional (from *readtable*) to)
  "Copy the readtable FROM, or the standard one for NIL, into TO or a new one."
  (let ((from (%readtable-or-standard from))
        (to (%readtable-or-standard to)))
    (dotimes (index 3 to)
      (%set-slot to '%readtable index (%slot from '%readtable index)))))

(defun readtable-case (readtable)
  "Return what READTABLE does to the case of names: :UPCASE, :DOWNCASE, :PRESERVE or :INVERT."
  (%slot (%readtable readtable) '%readtable 1))

(defun %set-readtable-case (readtable case)
  (unless (member case '(:upcase :downcase :preserve :invert))
    (%type-error case '(member :upcase :downcase :preserve :invert)))
  (%set-slot (%readtable readtable) '%readtable 1 case))

(defvar %*standard-syntax*
  `((#\( %read-list nil) (#\) %read-stray-close nil) (#\' %read-quote nil) (#\" %read-string nil)
    (#\; %read-comment nil) (#\` %read-backquote nil) (#\, %read-comma nil)
    (#\\ . :single-escape) (#\| . :multiple-escape)
    (#\# %read-dispatch t
         (#\\ . %read-character) (#\' . %read-function) (#\( . %read-sharp-list) (#\: . %read-word)
         (#\* . %read-word) (#\B . %read-word) (#\O . %read-word) (#\X . %read-word)
         (#\R . %read-word) (#\. . %read-evaluated) (#\A . %read-array) (#\S . %read-literal)
         (#\P . %read-literal) (#\C . %read-literal) (#\= . %read-label) (#\# . %read-reference)
         (#\+ . %read-conditional) (#\- . %read-conditional) (#\| . %read-block-comment))))

(defun %syntax-of (char readtable)
  (let ((entry (or (assoc char (%slot readtable '%readtable 2)) (assoc char %*standard-syntax*))))
    (cond (entry (cdr entry))
          ((not (characterp char)) (%type-error char 'character))
          ((%blank-p char) :whitespace)
          (t :constituent))))

(defun %departures (char syntax)
  ;; The pieces of text that read otherwise than in the standard syntax, now that CHAR has SYNTAX.
  (let ((standard (%syntax-of char (%readtable-or-standard nil))))
    (cond ((equal syntax standard) nil)
          ((and (char= char #\#) (consp syntax) (eq (car syntax) '%read-dispatch) (cadr syntax))
           (loop for (sub-char) in (set-exclusive-or (cddr syntax) (cddr standard))
                 nconc (map 'list (lambda (next) (format nil "#~C" next))
                            (format nil "~C~:*~(~C~)0123456789" sub-char))))
          (t (list (string char))))))

(defun %set-syntax (char readtable syntax)
  (%syntax-of char (%readtable readtable))
  (let ((entries (acons char syntax (remove char (%slot readtable '%readtable 2) :key #'car))))
    (%set-slot readtable '%readtable 2 entries)
    (%set-slot readtable '%readtable 0 (loop for (char . syntax) in entries
                                             append (%departures char syntax)))
    t))

(defun set-syntax-from-char (to from &optional (to-readtable *readtable*) from-readtable)
  "Give the character TO the syntax that FROM has in FROM-READTABLE, or in the standard one."
  (%set-syntax to to-readtable (%syntax-of from (%readtable-or-standard from-readtable))))

(defun %macro-designator (function)
  (if (typep function '(or function symbol)) function (%type-error function '(or function symbol))))

(defun set-macro-character (char function &optional non-terminating-p (readtable *readtable*))
  "Make the reader call FUNCTION with the stream and CHAR when it meets CHAR."
  (%set-syntax char readtable
               (if (eq function #'%read-dispatch)
                   (list* '%read-dispatch (and non-terminating-p t)
                          (cddr (%syntax-of #\# (%readtable readtable))))
                   (list (%macro-designator function) (and non-terminating-p t)))))

(defun %macro-function-of (designator)
  ;; The standard functions are kept as names, so that only those in use are loaded.
  (if (and designator (symbolp designator) (%helper-p designator)) (fdefinition designator) designator))

(defun get-macro-character (char &optional (readtable *readtable*))
  "Return the function of the macro character CHAR or NIL, and whether it may stand in a token."
  (let ((syntax (%syntax-of char (%readtable-or-standard readtable))))
    (if (consp syntax) (values (%macro-function-of (car syntax)) (cadr syntax)) (values nil nil))))

(defun make-dispatch-macro-character (char &optional non-terminating-p (readtable *readtable*))
  "Make CHAR a macro character whose function depends on the character after it, as # is."
  (%set-syntax char readtable (list '%read-dispatch (and non-terminating-p t))))

(defun %dispatch-syntax (char readtable)
  (let ((syntax (%syntax-of char readtable)))
    (unless (and (consp syntax) (eq (car syntax) '%read-dispatch))
      (error "~S is not a dispatching macro character" char))
    syntax))

(defun set-dispatch-macro-character (char sub-char function &optional (readtable *readtable*))
  "Make the reader call FUNCTION with the stream, SUB-CHAR and any number between CHAR and it."
  (when (digit-char-p sub-char)
    (error "the digit ~S cannot have a dispatch function" sub-char))
  (destructuring-bind (reader non-terminating-p &rest entries)
      (%dispatch-syntax char (%readtable readtable))
    (let ((sub-char (char-upcase sub-char)))
      (%set-syntax char readtable
                   (list* reader non-terminating-p
                          (acons sub-char (%macro-designator function)
                                 (remove sub-char entries :key #'car)))))))

(defun get-dispatch-macro-character (char sub-char &optional (readtable *readtable*))
  "Return the function that reads what begins with CHAR and SUB-CHAR, or NIL."
  (%macro-function-of (cdr (assoc (char-upcase sub-char)
                                  (cddr (%dispatch-syntax char (%readtable-or-standard readtable)))))))
