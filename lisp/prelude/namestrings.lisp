;;;; Namestrings, in the syntax of Unix. A pathname holds its namestring and a list of its parts,
;;;; (directory name type version device). One that the interpreter made has only the namestring.
;;;; A part with wildcards is a list (:PATTERN item...), where an item is a character, :MANY for *,
;;;; :ONE for ?, or the string between square brackets.

(defun %bad-namestring (text problem)
  (%error 'parse-error nil "cannot parse the file name ~S: ~A" (list text problem)))

(defun %parse-part (text start end)
  (if (%plain-name-p text start end) (subseq text start end) (%parse-items text start end)))

(defun %parse-items (text start end)
  (let ((items nil))
    (do ((index start (1+ index)))
        ((>= index end))
      (push (case (char text index)
              (#\* :many)
              (#\? :one)
              (#\\ (if (< (setq index (1+ index)) end)
                       (char text index)
                       (%bad-namestring text "nothing follows a backslash")))
              (#\[ (subseq text (1+ index)
                           (setq index (or (position #\] text :start index :end end)
                                           (%bad-namestring text "a [ is never closed")))))
              (t (char text index)))
            items))
    (%part-from-items (nreverse items))))

(defun %part-from-items (items)
  (cond ((equal items '(:many)) :wild)
        ((member-if-not #'characterp items) (cons :pattern items))
        (t (concatenate 'string items))))

(defun %parse-directory (text end)
  ;; A slash is the last character before END.
  (let* ((is-home (and (char= (char text 0) #\~) (char= (char text 1) #\/)))
         (start (if is-home 2 0))
         (parts (cond (is-home (list :home :absolute))
                      ((char= (char text 0) #\/) (list :absolute))
                      (t (list :relative)))))
    (do ((index start (1+ index)))
        ((= index end) (nreverse parts))
      (when (char= (char text index) #\/)
        (flet ((twice (c)
                 (and (= (- index start) 2) (char= (char text start) c) (char= (char text (1+ start)) c))))
          (cond ((= index start))
                ((twice #\.) (push :up parts))
                ((twice #\*) (push :wild-inferiors parts))
                (t (push (%parse-part text start index) parts))))
        (setq start (1+ index))))))

(defun %parse-parts (text)
  (let* ((end (length text))
         (start (1+ (or (position #\/ text :from-end t) -1)))
         (dot nil))
    (do ((index start (1+ index)))
        ((>= index end))
      (case (char text index)
        (#\\ (setq index (1+ index)))
        (#\. (when (> index start) (setq dot index)))))
    (list (and (> start 0) (%parse-directory text start))
          (and (< start end) (%parse-part text start (or dot end)))
          (and dot (%parse-part text (1+ dot) end))
          (and (< start end) :newest)
          nil)))

(defun %spell-part (part is-native &optional first-escaped-dot)
  ;; A dot from the index FIRST-ESCAPED-DOT on would be taken for the start of a type.
  (cond ((symbolp part) "*")
        ((consp part) (%spell-items (cdr part) is-native first-escaped-dot))
        ((or is-native (and (%plain-name-p part) (not (and first-escaped-dot (find #\. part))))) part)
        (t (%spell-items (concatenate 'list part) is-native first-escaped-dot))))

(defun %spell-items (items is-native first-escaped-dot)
  (let ((index 0))
    (with-output-to-string (stream)
      (dolist (item items)
        (when (and (not is-native)
                   (or (member item '(#\* #\? #\[ #\\))
                       (and (eql item #\.) first-escaped-dot (>= index first-escaped-dot))))
          (write-char #\\ stream))
        (case item
          (:many (write-char #\* stream))
          (:one (write-char #\? stream))
          (t (if (stringp item) (format stream "[~A]" item) (write-char item stream))))
        (setq index (1+ index))))))

(defun %given-p (part)
  (declare (%purity :pure))
  (and part (not (eq part :unspecific))))

(defun %spell-folders (folders after is-native)
  ;; The strings that spell the folders, in front of those AFTER.
  (if folders
      (list* (case (car folders)
               ((:up :back) "..")
               (:wild-inferiors "**")
               (:home (if is-native (%home-folder) "~"))
               (t (if (and (not is-native) (equal (car folders) "~"))
                      "\\~"
                      (%spell-part (car folders) is-native))))
             "/"
             (%spell-folders (cdr folders) after is-native))
      after))

(defun %home-folder ()
  (string-right-trim "/" (or (%getenv "HOME") "")))

(defun %spell-pathname (directory name type &optional is-native)
  ;; A native name is what the system takes: it has no escapes.
  (let ((strings (and (%given-p type) (list "." (%spell-part type is-native 0)))))
    (when (%given-p name)
      (push (%spell-part name is-native (if strings nil 1)) strings))
    (setq strings (%spell-folders (cdr directory) strings is-native))
    (when (and (eq (car directory) :absolute) (not (eq (cadr directory) :home)))
      (push "/" strings))
    (apply #'concatenate 'string strings)))

(defun %assemble-pathname (directory name type version device)
  (%make-pathname (%spell-pathname directory name type) (list directory name type version device)))

(defun %parts (designator)
  (if (stringp designator)
      (%parse-parts designator)
      (let ((pathname (pathname designator)))
        (or (%pathname-parts pathname) (%parse-parts (%pathname-text pathname))))))

(defun parse-namestring (thing &optional host defaults &key (start 0) end junk-allowed)
  "The pathname that a string, or its part from START to END, stands for, and the index of the end."
  (declare (ignore defaults))
  (%check-host host)
  (if (stringp thing)
      (let* ((text (subseq thing start end))
             (parts (if junk-allowed (%parse-parts-or-nil text) (%parse-parts text))))
        (if parts
            (values (apply #'%assemble-pathname parts) (+ start (length text)))
            (values nil start)))
      (values (pathname thing) start)))

(defun %parse-parts-or-nil (text)
  (handler-case (%parse-parts text)
    (parse-error () nil)))

(defun %check-host (host)
  (unless (or (not (%given-p host)) (equal host ""))
    (%error 'type-error (list :datum host :expected-type '(member nil :unspecific))
            "there is no host ~S: tarai leaves out logical pathnames" (list host))))

(defun namestring (pathname)
  "The whole of a pathname as a string."
  (%pathname-text (pathname pathname)))

(defun file-namestring (pathname)
  "The name and the type of a pathname as a string."
  (let ((parts (%parts pathname)))
    (%spell-pathname nil (second parts) (third parts))))

(defun directory-namestring (pathname)
  "The directory of a pathname as a string."
  (%spell-pathname (first (%parts pathname)) nil nil))

(defun host-namestring (pathname)
  "The host of a pathname as a string, which is empty."
  (pathname pathname)
  "")

(defun enough-namestring (pathname &optional (defaults *default-pathname-defaults*))
  "A namestring without the start of the directory that DEFAULTS would supply."
  (let* ((parts (%parts pathname))
         (directory (first parts))
         (known (first (%parts defaults))))
    (when (and (consp directory) (consp known) (eq (car directory) :absolute)
               (member (mismatch known directory :test #'equal) (list nil (length known))))
      (setq directory (cons :relative (nthcdr (length known) directory))))
    (%spell-pathname directory (second parts) (third parts))))

(defun sb-ext:native-namestring (pathname &key as-file)
  "The name that the system knows a file by: no escapes, and with AS-FILE no final slash."
  (let* ((parts (%parts pathname))
         (name (%spell-pathname (first parts) (second parts) (third parts) t)))
    (when (%wild-parts-p parts)
      (%file-error pathname "~A has wildcards, so it does not name one file" (namestring pathname)))
    (if (and as-file (string/= name "/")) (string-right-trim "/" name) name)))

(defun sb-ext:parse-native-namestring (string &optional host defaults &key as-directory)
  "The pathname of the file that the system knows by this name, in which nothing is a wildcard."
  (declare (ignore host defaults))
  (pathname (namestring (%native-pathname (concatenate 'string string (and as-directory "/"))))))
