;;;; Files: opening, probing, renaming and deleting them. A builtin that the system refuses gives
;;;; NIL and the reason.

(defun %file-error (designator control &rest arguments)
  (%error 'file-error (list :pathname (%file-pathname designator)) control arguments))

(defun %refused (designator action name reason)
  (%file-error designator "cannot ~A ~A: ~A" action name reason))

(defun %file-pathname (designator)
  ;; Where one file is meant, a string has no wildcards.
  (if (and (stringp designator) (not (find #\\ designator)))
      (%native-pathname designator)
      (pathname designator)))

(defun %merged (designator)
  ;; The system itself puts a relative name below the working folder, and messages stay short.
  (if (eq *default-pathname-defaults* %*working-folder*)
      (if (stringp designator) (copy-seq designator) (pathname designator))
      (merge-pathnames (%file-pathname designator))))

(defun %file-name (designator)
  ;; The name to give the system. A name with no special character needs no parsing.
  (let* ((merged (%merged designator))
         (text (if (stringp merged) merged (%pathname-text merged))))
    (cond ((string= text "") ".")
          ((or (find #\\ text) (char= (char text 0) #\~)) (native-namestring (%file-pathname merged)))
          ((or (stringp merged) (not (wild-pathname-p merged))) text)
          ((and (not (wild-pathname-p merged :version)) (%file-status text)) text)
          (t (native-namestring merged)))))

(defun probe-file (pathspec)
  "The truename of a file or folder if it exists, or else NIL."
  (let ((name (%file-name pathspec)))
    (or (%truename name)
        ;; A pipe such as /dev/stdin has no other name.
        (and (%file-status name) (merge-pathnames (%native-pathname name) %*working-folder*)))))

(defun truename (pathspec)
  "The absolute pathname of a file or folder, which must exist, with all links followed."
  (or (probe-file pathspec)
      (%refused pathspec "find" (%file-name pathspec) "there is no such file")))

(defun %file-fact (pathspec index)
  (nth index (multiple-value-list (%file-status (%file-name (truename pathspec))))))

(defun file-write-date (pathspec)
  "The universal time at which a file was last written."
  (%file-fact pathspec 1))

(defun file-author (pathspec)
  "The name of the user who owns a file, or NIL if that is not known."
  (let ((owner (%file-fact pathspec 2)))
    (%find-line "/etc/passwd"
                (lambda (line)
                  (let* ((name-end (position #\: line))
                         (password-end (and name-end (position #\: line :start (1+ name-end)))))
                    (and password-end
                         (eql (parse-integer line :start (1+ password-end) :junk-allowed t) owner)
                         (subseq line 0 name-end)))))))

(defun %find-line (file function)
  ;; The first true value of FUNCTION on a line of a system's file, which may not be there.
  (with-open-stream (in (ignore-errors (%open-existing file)))
    (and in (loop for line = (read-line in nil) while line thereis (funcall function line)))))

(defun %open-existing (name)
  (values (%open name :input :existing nil nil nil)))

(defun delete-file (pathspec)
  "Delete a file."
  (let ((name (%file-name pathspec)))
    (multiple-value-bind (done reason) (%delete-file name)
      (or done (%refused pathspec "delete" name reason)))))

(defun rename-file (pathspec new-name)
  "Give a file a new name, whose missing parts are its own; return that and the two truenames."
  (let* ((old-truename (truename pathspec))
         (name (%file-name pathspec))
         (new (merge-pathnames (%file-pathname new-name) (merge-pathnames (%file-pathname pathspec)))))
    (multiple-value-bind (done reason) (%rename-file name (%file-name new))
      (unless done
        (%refused pathspec "rename" name reason)))
    (when (eq (%stream-type pathspec) 'file-stream)
      (%set-stream-facts pathspec (list* :pathname new (%stream-facts pathspec))))
    (values new old-truename (probe-file new))))

(defun ensure-directories-exist (pathspec &key verbose (mode #o777))
  "Make the folders that a pathname lies in; the second value says whether any was missing."
  (%file-name pathspec)
  (let* ((name (%file-name (make-pathname :name nil :type nil :version nil
                                          :defaults (merge-pathnames (%file-pathname pathspec)))))
         (is-missing (not (eq (%file-status name) :directory))))
    (when is-missing
      (when verbose
        (format t "~&creating directory: ~A~%" name))
      (multiple-value-bind (done reason) (%make-folder name mode)
        (unless done
          (%refused pathspec "make the folder" name reason))))
    (values pathspec is-missing)))

(defun %stream-element (type)
  ;; The element type of a stream that holds TYPE. Integers take whole bytes.
  (cond ((member type '(character base-char standard-char :default)) 'character)
        ((member type '(unsigned-byte (unsigned-byte 8)) :test #'equal) '(unsigned-byte 8))
        ((eq type 'signed-byte) '(signed-byte 8))
        ((subtypep type 'character) 'character)
        (t (%integer-element type))))

(defun %integer-element (type)
  (or (loop with kind = (if (subtypep type 'unsigned-byte) 'unsigned-byte 'signed-byte)
            for bits from 8 to 1024 by 8
            thereis (and (subtypep type (list kind bits)) (list kind bits)))
      (error "a file holds characters or integers of a bounded size, not ~S" type)))

(defun %encoding (external-format)
  ;; Two values: the name of an encoding, or NIL to detect it, and the replacement character.
  (let ((name (if (consp external-format) (car external-format) external-format))
        (replacement (and (consp external-format) (getf (cdr external-format) :replacement))))
    (values (and (not (member name '(nil :default))) (string name))
            (and replacement (char (string replacement) 0)))))

(defun %way-to-open (filespec name direction if-exists if-does-not-exist)
  ;; What to ask of %OPEN, or NIL for nothing, and a function that undoes it.
  (let ((kind (%file-status name)))
    (cond ((null kind)
           (case if-does-not-exist
             ((nil) nil)
             (:error :existing)
             (:create (values :create (and (member direction '(:output :io))
                                           (lambda () (%delete-file name)))))
             (t (%type-error if-does-not-exist '(member :error :create nil)))))
          ((and (eq kind :directory) (not (eq direction :probe)))
           (%refused filespec "open" name "it is a folder"))
          ((member direction '(:input :probe)) :existing)
          (t (case if-exists
               ((nil) nil)
               ((:error :new-version)
                (%refused filespec "open" name "it exists; :if-exists :supersede replaces it"))
               (:overwrite :existing)
               (:append :append)
               ((:supersede :rename-and-delete) :supersede)
               (:rename (if (eq kind :file) (%set-aside filespec name) :existing))
               (t (%type-error if-exists '(member :error :new-version :rename :rename-and-delete
                                           :overwrite :append :supersede nil))))))))

(defun %set-aside (filespec name)
  (let ((backup (concatenate 'string name ".bak")))
    (multiple-value-bind (done reason) (%rename-file name backup)
      (unless done
        (%refused filespec "rename" name reason)))
    (values :create (lambda () (%rename-file backup name)))))

(defun open (filespec &key (direction :input) (element-type 'character) (external-format :default)
                        (if-exists :error)
                        (if-does-not-exist (cond ((eq direction :probe) nil)
                                                 ((eq direction :input) :error)
                                                 ((member if-exists '(:append :overwrite)) :error)
                                                 (t :create))))
  "Open a file for :INPUT, :OUTPUT or :IO and return the stream; :PROBE returns it closed."
  (unless (member direction '(:input :output :io :probe))
    (%type-error direction '(member :input :output :io :probe)))
  (let ((name (%file-name filespec))
        (element (%stream-element element-type)))
    (multiple-value-bind (encoding replacement) (%encoding external-format)
      (%check-encoding encoding)
      (multiple-value-bind (way undo)
          (%way-to-open filespec name direction if-exists if-does-not-exist)
        (multiple-value-bind (stream reason)
            (and way (%open name direction way
                            (cond ((eq element-type :default) nil)
                                  ((atom element) t)
                                  ((eq (car element) 'signed-byte) (- (cadr element)))
                                  (t (cadr element)))
                            encoding replacement))
          (when reason
            (%refused filespec "open" name reason))
          (when stream
            (%set-stream-facts stream (list :pathname (%merged filespec) :element-type element
                                            :external-format (if encoding external-format :utf-8)
                                            :undo undo))
            (when (eq direction :probe)
              (close stream)))
          stream)))))

(defmacro with-open-file ((variable filespec &rest options) &body body)
  "Run BODY with VARIABLE bound to a file opened as by OPEN. Close it: with :ABORT, unless BODY returns."
  (let ((opened (gensym "STREAM"))
        (abort (gensym "ABORT")))
    `(let ((,opened (open ,filespec ,@options))
           (,abort t))
       (unwind-protect (multiple-value-prog1 (let ((,variable ,opened)) ,@body)
                         (setq ,abort nil))
         (when ,opened (close ,opened :abort ,abort))))))

(defun %file-behind (stream)
  ;; The stream that answers for a synonym or broadcast stream, or NIL for an empty one.
  (case (%checked-stream-type stream)
    (synonym-stream (%file-behind (%synonym-target stream)))
    (broadcast-stream (let ((last (car (last (broadcast-stream-streams stream)))))
                        (and last (%file-behind last))))
    (t stream)))

(defun %element-bytes (stream)
  (let ((element (%stream-fact stream :element-type)))
    (if (consp element) (ash (cadr element) -3) 1)))

(defun file-length (stream)
  "The number of bytes in the file of a stream, or of elements if they are wider."
  (let ((file (%file-behind stream)))
    (cond ((null file) 0)
          ((eq (%stream-type file) 'file-stream)
           (values (floor (%file-length file) (%element-bytes file))))
          (t (%type-error file 'file-stream)))))

(defun file-position (stream &optional position)
  "How far a stream has got, in the units of FILE-LENGTH; or move to POSITION, :START or :END."
  (let ((file (%file-behind stream)))
    (unless (or (member position '(nil :start :end)) (and (integerp position) (>= position 0)))
      (%type-error position '(or (integer 0) (member nil :start :end))))
    (cond ((null file) (if position nil 0))
          ((null position)
           (let ((offset (%file-position file)))
             (and offset (values (floor offset (%element-bytes file))))))
          (t (%file-position file (case position
                                    (:start 0)
                                    (:end t)
                                    (t (* position (%element-bytes file)))))))))

(defun file-string-length (stream object)
  "By how much writing a character or a string would move the position of a file stream."
  (let ((file (%file-behind stream)))
    (unless (or (characterp object) (stringp object))
      (%type-error object '(or character string)))
    (if file (length (string-to-octets (string object)
                                       :external-format (stream-external-format file)))
        1)))

(defun sb-ext:string-to-octets (string &key (external-format :default) (start 0) end)
  "The bytes of a string in an encoding, by default UTF-8."
  (multiple-value-bind (encoding replacement) (%encoding external-format)
    (coerce (%encode (subseq string start end) encoding replacement) '(vector (unsigned-byte 8)))))

(defun sb-ext:octets-to-string (octets &key (external-format :default) (start 0) end)
  "The string that bytes spell in an encoding, by default UTF-8."
  (multiple-value-bind (encoding replacement) (%encoding external-format)
    (%decode (map 'string #'code-char (subseq octets start end)) encoding replacement)))
