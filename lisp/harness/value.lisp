;;;; Prints a benchmark's value by one rule on every implementation, whatever the program has
;;;; done to the printer's variables. It is PRIN1, with the choices that Lisps make differently
;;;; made here. Every release of tarai must be able to run this file.

(defvar *tarai-bench-value* nil)

(defvar *tarai-bench-room*)             ; how many more objects may be printed
(defvar *tarai-bench-open* '())         ; the structures that are being printed

(defun tarai-bench-text (value)
  (let ((*tarai-bench-room* 1000000)
        (*print-array* t) (*print-base* 10) (*print-case* :upcase) (*print-circle* t)
        (*print-escape* t) (*print-gensym* t) (*print-length* nil) (*print-level* nil)
        (*print-pretty* nil) (*print-radix* nil) (*print-readably* nil)
        (*read-default-float-format* 'single-float))
    (tarai-bench-part value 0)))

(defun tarai-bench-part (value depth)
  (with-output-to-string (out)
    (tarai-bench-write value out depth)))

(defun tarai-bench-write (value out depth)
  (cond ((or (minusp (decf *tarai-bench-room*)) (> depth 1000)) (write-string "..." out))
        ((consp value) (tarai-bench-write-list value out (1+ depth)))
        ((or (numberp value) (stringp value) (bit-vector-p value)) (prin1 value out))
        ((and (symbolp value) (symbol-package value)) (prin1 value out))
        ((symbolp value)
         ;; The counter of GENSYM starts anywhere.
         (write-string (string-right-trim "0123456789" (prin1-to-string value)) out))
        ((characterp value)
         (write-string "#\\" out)
         (princ (tarai-bench-character-name value) out))
        ((vectorp value)
         (write-char #\# out)
         (tarai-bench-write-array value (list (length value)) 0 out (1+ depth)))
        ((arrayp value)
         (format out "#~DA" (array-rank value))
         (tarai-bench-write-array value (array-dimensions value) 0 out (1+ depth)))
        ((hash-table-p value) (tarai-bench-write-table value out (1+ depth)))
        ((functionp value) (write-string "#<FUNCTION>" out))
        ((streamp value) (write-string "#<STREAM>" out))
        ((packagep value) (format out "#<PACKAGE ~A>" (package-name value)))
        ((random-state-p value) (write-string "#<RANDOM-STATE>" out))
        ((tarai-bench-plain-structure-p value) (tarai-bench-write-structure value out (1+ depth)))
        ;; What cannot be read back may hold an address.
        (t (let ((text (prin1-to-string value)))
             (if (or (eql (mismatch "#<" text) 2) (eql (mismatch "#1=#<" text) 5))
                 (format out "#<~A>" (type-of value))
                 (write-string text out))))))

(defun tarai-bench-character-name (char)
  (let ((code (char-code char)))
    (cond ((<= code 32)
           (svref #("Nul" "Soh" "Stx" "Etx" "Eot" "Enq" "Ack" "Bel" "Backspace" "Tab" "Newline" "Vt"
                    "Page" "Return" "So" "Si" "Dle" "Dc1" "Dc2" "Dc3" "Dc4" "Nak" "Syn" "Etb" "Can"
                    "Em" "Sub" "Esc" "Fs" "Gs" "Rs" "Us" "Space")
                  code))
          ((= code 127) "Rubout")
          ((<= 128 code 159) (format nil "U~4,'0X" code))
          ((= code 160) "NO-BREAK_SPACE")
          (t char))))

(defun tarai-bench-internal (name)
  "One of tarai's own functions. Its first release cannot read a package prefix."
  (find-symbol name "TARAI"))

(defun tarai-bench-plain-structure-p (value)
  "Whether VALUE is a structure with no printer of its own, in a Lisp that lists its slots."
  (and #+tarai (fboundp (tarai-bench-internal "%STRUCTURE-NAME"))
       #-(or tarai sbcl clisp ecl) nil
       ;; CLISP prints one that has no keyword constructor as unreadable.
       #+clisp (eq (first (compute-applicable-methods #'print-object (list value *terminal-io*)))
                   (find-method #'print-object '() (mapcar #'find-class '(structure-object t))))
       #-clisp (let ((*print-level* 1))
                 (eql (mismatch "#S(" (prin1-to-string value)) 3))
       (typep value 'structure-object)))

(defun tarai-bench-slots (structure)
  "A list of a name and a value for each slot."
  #+tarai (let ((type (funcall (tarai-bench-internal "%STRUCTURE-NAME") structure))
                (reader (tarai-bench-internal "%SLOT"))
                (index -1))
            (mapcar (lambda (slot) (list (car slot) (funcall reader structure type (incf index))))
                    (cdr (funcall (tarai-bench-internal "%INFO") type :slots))))
  #+(and (not tarai) (or sbcl clisp ecl))
  (mapcar (lambda (slot)
            (let ((name (#+sbcl sb-mop:slot-definition-name #-sbcl clos:slot-definition-name slot)))
              (list name (slot-value structure name))))
          (#+sbcl sb-mop:class-slots #-sbcl clos:class-slots (class-of structure))))

(defun tarai-bench-write-structure (structure out depth)
  "Structures that refer to one another are left to PRIN1, whose labels keep the text short."
  (flet ((text ()
           (let ((*tarai-bench-open* (cons structure *tarai-bench-open*)))
             (with-output-to-string (out)
               (format out "#S(~S" (type-of structure))
               (dolist (slot (tarai-bench-slots structure))
                 (format out " ~S " (intern (symbol-name (first slot)) :keyword))
                 (tarai-bench-write (second slot) out depth))
               (write-char #\) out)))))
    (write-string (cond ((member structure *tarai-bench-open*) (throw 'tarai-bench-cycle nil))
                        (*tarai-bench-open* (text))
                        ((catch 'tarai-bench-cycle (text)))
                        (t (prin1-to-string structure)))
                  out)))

(defun tarai-bench-write-list (list out depth)
  (write-char #\( out)
  (do ((tail list (cdr tail))
       (behind list (if (oddp index) (cdr behind) behind))
       (index 0 (1+ index)))
      ((atom tail)
       (when tail
         (write-string " . " out)
         (tarai-bench-write tail out depth)))
    (when (plusp index)
      (write-char #\Space out)
      (when (or (eq tail behind) (minusp *tarai-bench-room*))
        (return (write-string "..." out))))
    (tarai-bench-write (car tail) out depth))
  (write-char #\) out))

(defun tarai-bench-write-array (array dimensions start out depth)
  (cond ((null dimensions) (tarai-bench-write (row-major-aref array start) out depth))
        (t (write-char #\( out)
           (dotimes (i (car dimensions))
             (when (plusp i)
               (write-char #\Space out))
             (tarai-bench-write-array array (cdr dimensions) (+ (* start (car dimensions)) i)
                                      out depth)
             (when (minusp *tarai-bench-room*)
               (return)))
           (write-char #\) out))))

(defun tarai-bench-write-table (table out depth)
  "Writes the entries in the order of their texts."
  (let ((entries '()))
    (with-hash-table-iterator (next table)
      (do () (nil)
        (multiple-value-bind (more key value) (next)
          (unless more (return))
          (push (tarai-bench-part (list key value) depth) entries))))
    (format out "#<HASH-TABLE~{ ~A~}>" (stable-sort entries #'string<))))
