;;;; Pathnames: making them, merging them and taking them apart.

(defvar %*working-folder* (%working-folder))

(defvar *default-pathname-defaults* %*working-folder*
  "What fills in the missing parts of a file's name; at first the working folder.")

(defun pathname (designator)
  "The pathname that a pathname, a string or a file stream stands for."
  (cond ((pathnamep designator) designator)
        ((stringp designator)
         (if (and (%plain-name-p designator) (not (search "//" designator)))
             (%make-pathname designator (%parse-parts designator))
             (apply #'%assemble-pathname (%parse-parts designator))))
        ((eq (%stream-type designator) 'synonym-stream) (pathname (%synonym-target designator)))
        ((eq (%stream-type designator) 'file-stream)
         (merge-pathnames (%file-pathname (%stream-fact designator :pathname)) %*working-folder*))
        (t (%type-error designator '(or string pathname file-stream)))))

(defun %in-case (part case)
  ;; Unix names are customarily in lower case, which the case :COMMON spells in upper case.
  (cond ((eq case :local) part)
        ((not (eq case :common)) (%type-error case '(member :local :common)))
        ((consp part) (mapcar (lambda (item) (%in-case item case)) part))
        ((not (stringp part)) part)
        ((string= part (string-upcase part)) (string-downcase part))
        ((string= part (string-downcase part)) (string-upcase part))
        (t part)))

(defun pathname-host (pathname &key (case :local))
  "NIL: a Unix pathname has no host."
  (pathname pathname)
  (%in-case nil case))

(defun pathname-device (pathname &key (case :local))
  "The device of a pathname, which means nothing on Unix."
  (%in-case (fifth (%parts pathname)) case))

(defun pathname-directory (pathname &key (case :local))
  "The folders of a pathname, in a list that starts with :ABSOLUTE or :RELATIVE, or NIL."
  (%in-case (first (%parts pathname)) case))

(defun pathname-name (pathname &key (case :local))
  "The name of a file without its folders and its type."
  (%in-case (second (%parts pathname)) case))

(defun pathname-type (pathname &key (case :local))
  "What follows the last dot in the name of a file."
  (%in-case (third (%parts pathname)) case))

(defun pathname-version (pathname)
  "The version of a pathname, which means nothing on Unix."
  (fourth (%parts pathname)))

(defun %pattern-p (part)
  (declare (%purity :reads))
  (and (consp part) (eq (car part) :pattern)))

(defun %checked-part (part)
  (cond ((stringp part) (copy-seq part))
        ((or (member part '(nil :wild :unspecific)) (%pattern-p part)) part)
        (t (%type-error part '(or string (member nil :wild :unspecific))))))

(defun %checked-directory (directory)
  (cond ((member directory '(nil :unspecific)) nil)
        ((eq directory :wild) (list :absolute :wild-inferiors))
        ((stringp directory) (list :absolute (copy-seq directory)))
        ((and (consp directory) (member (car directory) '(:absolute :relative)))
         (let ((parts (list (car directory))))
           (dolist (part (cdr directory) (nreverse parts))
             (cond ((and (eq part :back) (or (stringp (car parts)) (eq (car parts) :wild)))
                    (setq parts (cdr parts)))
                   ((member part '(:up :back :home :wild :wild-inferiors)) (push part parts))
                   ((or (stringp part) (%pattern-p part)) (push (%checked-part part) parts))
                   (t (%type-error part '(or string (member :up :back :wild :wild-inferiors))))))))
        (t (%type-error directory '(or string (cons (member :absolute :relative))
                                    (member nil :wild :unspecific))))))

(defun make-pathname (&key host (device nil device-p) (directory nil directory-p) (name nil name-p)
                        (type nil type-p) (version nil version-p) defaults (case :local))
  "A pathname with these parts, and the others from DEFAULTS."
  (%check-host host)
  (unless (or (member version '(nil :newest :wild :unspecific)) (integerp version))
    (%type-error version '(or integer (member nil :newest :wild :unspecific))))
  (let ((parts (and defaults (%parts defaults))))
    (%assemble-pathname (if directory-p (%in-case (%checked-directory directory) case) (first parts))
                        (if name-p (%in-case (%checked-part name) case) (second parts))
                        (if type-p (%in-case (%checked-part type) case) (third parts))
                        (if version-p version (fourth parts))
                        (if device-p (%in-case (%checked-part device) case) (fifth parts)))))

(defun merge-pathnames (pathname &optional (defaults *default-pathname-defaults*)
                                   (default-version :newest))
  "PATHNAME with its missing parts taken from DEFAULTS, and a relative directory put below theirs."
  (let* ((own (%parts pathname))
         (other (%parts defaults))
         (directory (first own)))
    (%assemble-pathname (if (and (eq (car directory) :relative) (first other))
                            (%checked-directory (append (first other) (cdr directory)))
                            (or directory (first other)))
                        (or (second own) (second other))
                        (or (third own) (third other))
                        (or (fourth own) (and (not (second own)) (fourth other)) default-version)
                        (or (fifth own) (fifth other)))))

(defun user-homedir-pathname (&optional host)
  "The pathname of the user's home folder."
  (declare (ignore host))
  (%native-pathname (concatenate 'string (%home-folder) "/")))

(defun translate-logical-pathname (pathname &key)
  "The pathname itself, since none is logical."
  (values (pathname pathname)))
