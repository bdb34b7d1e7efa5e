;;;; Reading by a readtable that a program has changed. This finds where each form ends, and
;;;; leaves the meaning of a token to the standard reader.

;;; A list whose cdr holds (number . form) for each #n=, while a form is being read.
(defvar %*labels* nil)
(defvar %*backquotes* 0)

(defun %misread (stream control &rest arguments)
  (%error 'reader-error (list :stream stream) control arguments))

(defun %input-stream (designator)
  (case designator ((nil) *standard-input*) ((t) *terminal-io*) (t designator)))

(defun %next-visible (stream eof-error-p)
  (loop for char = (read-char stream eof-error-p nil)
        while (and char (eq (%syntax-of char *readtable*) :whitespace))
        finally (return char)))

(defun %read-after (char stream &optional may-be-dot)
  ;; Two values: what begins with CHAR, and whether that was a form and no comment.
  (let ((syntax (%syntax-of char *readtable*)))
    (if (consp syntax)
        (let ((results (multiple-value-list (funcall (car syntax) stream char))))
          (values (and (not *read-suppress*) (car results)) (consp results)))
        (values (%token-meaning (%token char stream) may-be-dot) t))))

;;; READ and its kin call this, unless the syntax is the standard one.
(defun %read (stream eof-error-p eof-value recursive-p preserves-whitespace)
  (let ((stream (%input-stream stream))
        (%*labels* (or (and recursive-p %*labels*) (list nil))))
    (%readtable *readtable*)
    (loop for char = (or (%next-visible stream eof-error-p) (return eof-value))
          do (multiple-value-bind (form found) (%read-after char stream)
               (when found
                 (let ((next (and (not recursive-p) (not preserves-whitespace)
                                  (listen stream) (peek-char nil stream nil))))
                   (when (and next (eq (%syntax-of next *readtable*) :whitespace))
                     (read-char stream)))
                 (return form))))))

(defun %read-from-string (string eof-error-p eof-value &key (start 0) end preserve-whitespace)
  (let* ((index nil)
         (form (with-input-from-string (stream string :start start :end end :index index)
                 (%read stream eof-error-p eof-value nil preserve-whitespace))))
    (values form index)))

(defun %read-part (stream)
  (%read stream t nil t t))

(defun %read-until (delimiter stream may-be-dotted)
  (let ((forms (loop for char = (%next-visible stream t)
                     until (char= char delimiter)
                     nconc (multiple-value-bind (form found) (%read-after char stream may-be-dotted)
                             (and found (list form))))))
    (let ((dot (member '%dot forms)))
      (cond (*read-suppress* nil)
            ((null dot) forms)
            ((or (eq dot forms) (/= (length dot) 2) (eq (cadr dot) '%dot))
             (%misread stream "a dot belongs inside a list, between the last two forms"))
            (t (nconc (ldiff forms dot) (cadr dot)))))))

(defun read-delimited-list (delimiter &optional stream recursive-p)
  "Read forms up to the character DELIMITER, and return them as a list."
  (let ((%*labels* (or (and recursive-p %*labels*) (list nil))))
    (%read-until delimiter (%input-stream stream) nil)))

;;; A token is a list of characters, each in a list of its own if it was escaped. An empty list
;;; marks a bar.

(defun %token (char stream)
  (let ((token nil) (in-bars nil))
    (loop while char
          do (let ((syntax (%syntax-of char *readtable*)))
               (cond ((eq syntax :single-escape) (push (list (read-char stream)) token))
                     ((eq syntax :multiple-escape) (push nil token) (setq in-bars (not in-bars)))
                     (in-bars (push (list char) token))
                     ((or (eq syntax :whitespace) (and (consp syntax) (not (cadr syntax))))
                      (unread-char char stream)
                      (return))
                     ((and (member (char-code char) '(8 9 10 12 13 32 127)) (not *read-suppress*))
                      (%misread stream "~S cannot be part of a name unless it is escaped" char))
                     (t (push char token))))
             (setq char (read-char stream in-bars nil)))
    (nreverse token)))

(defun %standard-spelling (token)
  ;; The text that names the same symbol in the standard syntax.
  (let* ((letters (remove-if-not #'both-case-p (remove-if-not #'characterp token)))
         (fold (case (readtable-case *readtable*)
                 (:upcase #'char-upcase)
                 (:downcase #'char-downcase)
                 (:invert (cond ((every #'upper-case-p letters) #'char-downcase)
                                ((every #'lower-case-p letters) #'char-upcase)))))
         (text nil))
    (dolist (item token (coerce (nreverse text) 'string))
      (setq text (cond ((null item) (list* #\| #\| text))
                       ((consp item) (list* (car item) #\\ text))
                       ((find item ":.") (cons item text))
                       (t (list* (if fold (funcall fold item) item) #\\ text)))))))

(defun %token-meaning (token may-be-dot)
  (cond (*read-suppress* nil)
        ((and may-be-dot (equal token '(#\.))) '%dot)
        ((and (every #'characterp token) (%parse-number (coerce token 'string))))
        (t (%read-standard (%standard-spelling token)))))

;;; The standard macro characters.

(defun %read-list (stream char)
  (declare (ignore char))
  (%read-until #\) stream t))

(defun %read-stray-close (stream char)
  (%misread stream "unmatched close ~:[~C~;parenthesis~]" (eql char #\)) char))

(defun %read-quote (stream char)
  (declare (ignore char))
  (list 'quote (%read-part stream)))

(defun %read-string (stream delimiter)
  (coerce (loop for char = (read-char stream)
                until (char= char delimiter)
                collect (if (eq (%syntax-of char *readtable*) :single-escape) (read-char stream) char))
          'string))

(defun %read-comment (stream char)
  (declare (ignore char))
  (read-line stream nil)
  (values))

(defun %read-backquote (stream char)
  (declare (ignore char))
  (let ((%*backquotes* (1+ %*backquotes*)))
    (list 'quasiquote (%read-part stream))))

(defun %read-comma (stream char)
  (declare (ignore char))
  (unless (or (plusp %*backquotes*) *read-suppress*)
    (%misread stream "a comma is outside any backquote"))
  (let ((%*backquotes* (1- %*backquotes*)))
    (list (if (and (find (peek-char nil stream) "@.") (read-char stream)) '%unquote-splicing '%unquote)
          (%read-part stream))))

(defun %read-dispatch (stream char)
  (let* ((number nil)
         (sub-char (loop for next = (read-char stream)
                         while (digit-char-p next)
                         do (setq number (+ (* 10 (or number 0)) (digit-char-p next)))
                         finally (return next)))
         (function (get-dispatch-macro-character char sub-char)))
    (cond (function (funcall function stream sub-char number))
          ((and *read-suppress* (not (find sub-char "<)")) (not (%blank-p sub-char))) (values))
          (t (%misread stream "unknown reader syntax ~C~:C" char sub-char)))))

;;; What follows #.

(defun %read-character (stream sub-char number)
  (declare (ignore sub-char number))
  (let* ((first (read-char stream))
         (rest (mapcan #'%as-list (%token (read-char stream nil) stream))))
    (and (not *read-suppress*)
         (if rest
             (let ((name (coerce (cons first rest) 'string)))
               (or (name-char name) (%misread stream "unknown character name #\\~A" name)))
             first))))

(defun %read-word (stream sub-char number)
  ;; #:name, #*101 and #x1F.
  (let ((token (%token (read-char stream nil) stream)))
    (and (not *read-suppress*)
         (%read-standard (if (and (char/= sub-char #\:) (every #'characterp token))
                             (format nil "#~@[~D~]~C~{~C~}" number sub-char token)
                             (format nil "#~C~A" sub-char (%standard-spelling token)))))))

(defun %read-function (stream sub-char number)
  (declare (ignore sub-char number))
  (list 'function (%read-part stream)))

(defun %read-sharp-list (stream sub-char length)
  (declare (ignore sub-char))
  (let ((items (%read-until #\) stream nil)))
    (cond ((or (null length) (= length (length items))) (coerce items 'vector))
          (*read-suppress* nil)
          ((< 0 (length items) length)
           (replace (make-array length :initial-element (car (last items))) items))
          (t (%misread stream "a vector of length ~D cannot be made of ~D items"
                       length (length items))))))

(defun %read-array (stream sub-char rank)
  (declare (ignore sub-char))
  (let ((contents (%read-part stream)))
    (cond (*read-suppress* nil)
          ((null rank) (%described-array contents))
          (t (make-array (loop repeat rank
                               for row = contents then (if (plusp (length row)) (elt row 0) nil)
                               collect (length row))
                         :initial-contents contents)))))

(defun %read-evaluated (stream sub-char number)
  (declare (ignore sub-char number))
  (let ((form (let ((%*backquotes* 0)) (%read-part stream))))
    (cond (*read-suppress* nil)
          (*read-eval* (values (eval form)))
          (t (%misread stream "#. is refused while *READ-EVAL* is NIL")))))

(defun %read-literal (stream sub-char number)
  (declare (ignore number))
  (let ((form (%read-part stream)))
    (and (not *read-suppress*) (%read-object sub-char form))))

(defun %read-label (stream sub-char number)
  (declare (ignore sub-char))
  (cond (*read-suppress* (values))
        ((null number) (%misread stream "#= needs a number"))
        ((assoc number (cdr %*labels*)) (%misread stream "the label #~D= is defined twice" number))
        (t (let* ((%*labels* (or %*labels* (list nil)))
                  (stand-in (make-symbol "UNFINISHED"))
                  (entry (car (push (cons number stand-in) (cdr %*labels*))))
                  (form (%read-part stream)))
             (when (eq form stand-in)
               (%misread stream "#~D= labels nothing but itself" number))
             (setf (cdr entry) (%resolve-label form stand-in))))))

(defun %read-reference (stream sub-char number)
  (declare (ignore sub-char))
  (and (not *read-suppress*)
       (cdr (or (assoc number (cdr %*labels*))
                (%misread stream "#~@[~D~]# has no #~:*~@[~D~]= before it" number)))))

(defun %feature-p (expression stream)
  (flet ((holds (part) (%feature-p part stream)))
    (cond ((symbolp expression) (and (member expression *features*) t))
          ((typep expression '(cons (member :and and))) (every #'holds (cdr expression)))
          ((typep expression '(cons (member :or or))) (some #'holds (cdr expression)))
          ((typep expression '(cons (member :not not) (cons t null))) (not (holds (cadr expression))))
          (t (%misread stream "~S is not a feature expression" expression)))))

(defun %read-conditional (stream sub-char number)
  (declare (ignore number))
  (let ((feature (let ((*package* (find-package :keyword)) (*read-suppress* nil))
                   (%read-part stream))))
    (if (eq (%feature-p feature stream) (char= sub-char #\+))
        (%read-part stream)
        (let ((*read-suppress* t))
          (%read-part stream)
          (values)))))

(defun %read-block-comment (stream sub-char number)
  (declare (ignore sub-char number))
  (let ((depth 1))
    (loop while (plusp depth)
          do (let* ((char (read-char stream))
                    (change (and (find char "#|") (eql (peek-char nil stream) (if (eql char #\#) #\| #\#)))))
               (when change
                 (read-char stream)
                 (incf depth (if (eql char #\#) 1 -1))))))
  (values))
