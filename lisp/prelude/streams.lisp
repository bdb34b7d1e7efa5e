;;;; Streams. One that is made of others has a list to read from and a list to write to, in which
;;;; a symbol stands for its value. A file stream has a plist of facts.

(defun %checked-stream-type (stream)
  (or (%stream-type stream) (%type-error stream 'stream)))

(defun %stream-fact (stream key)
  (getf (%stream-facts stream) key))

(defun %constituents (stream type reader)
  (unless (eq (%stream-type stream) type)
    (%type-error stream type))
  (copy-list (nth-value 1 (funcall reader stream))))

(defun %checked-streams (streams predicate)
  (dolist (stream streams (copy-list streams))
    (unless (and (streamp stream) (funcall predicate stream))
      (%type-error stream `(and stream (satisfies ,predicate))))))

(defun make-synonym-stream (symbol)
  "A stream that stands for whatever stream is the value of a special variable."
  ;; This loads a variable of the prelude.
  (boundp symbol)
  (%join-streams 'synonym-stream (list symbol) (list symbol)))

(defun synonym-stream-symbol (stream)
  "The variable that a synonym stream follows."
  (car (%constituents stream 'synonym-stream #'%stream-input)))

(defun %synonym-target (stream)
  (let ((passed nil))
    (do ()
        ((not (eq (%stream-type stream) 'synonym-stream)) stream)
      (when (member stream passed)
        (%error 'stream-error (list :stream stream) "the synonym stream of ~S stands for itself"
                (list (synonym-stream-symbol stream))))
      (push stream passed)
      (setq stream (symbol-value (synonym-stream-symbol stream))))))

(defun make-broadcast-stream (&rest streams)
  "A stream that writes to all of these; with none, it discards its output."
  (%join-streams 'broadcast-stream :none (%checked-streams streams 'output-stream-p)))

(defun broadcast-stream-streams (stream)
  "The streams that a broadcast stream writes to."
  (%constituents stream 'broadcast-stream #'%stream-output))

(defun make-concatenated-stream (&rest streams)
  "A stream that reads each of these to its end in turn."
  (%join-streams 'concatenated-stream (%checked-streams streams 'input-stream-p) :none))

(defun concatenated-stream-streams (stream)
  "The streams that a concatenated stream has still to read."
  (%constituents stream 'concatenated-stream #'%stream-input))

(defun %pair-streams (type input output)
  (%join-streams type (%checked-streams (list input) 'input-stream-p)
                 (%checked-streams (list output) 'output-stream-p)))

(defun make-two-way-stream (input output)
  "A stream that reads from one stream and writes to another."
  (%pair-streams 'two-way-stream input output))

(defun two-way-stream-input-stream (stream)
  "The stream that a two-way stream reads from."
  (car (%constituents stream 'two-way-stream #'%stream-input)))

(defun two-way-stream-output-stream (stream)
  "The stream that a two-way stream writes to."
  (car (%constituents stream 'two-way-stream #'%stream-output)))

(defun make-echo-stream (input output)
  "A two-way stream that also writes whatever is read from it."
  (%pair-streams 'echo-stream input output))

(defun echo-stream-input-stream (stream)
  "The stream that an echo stream reads from."
  (car (%constituents stream 'echo-stream #'%stream-input)))

(defun echo-stream-output-stream (stream)
  "The stream that an echo stream writes to."
  (car (%constituents stream 'echo-stream #'%stream-output)))

(defun input-stream-p (stream)
  "Whether a stream can be read."
  (values (%stream-input (%synonym-target stream))))

(defun output-stream-p (stream)
  "Whether a stream can be written."
  (values (%stream-output (%synonym-target stream))))

(defun %inner-stream (stream)
  ;; The stream that is read, or written last, on behalf of this one; or else NIL.
  (if (eq (%checked-stream-type stream) 'synonym-stream)
      (%synonym-target stream)
      (or (car (nth-value 1 (%stream-input stream)))
          (car (last (nth-value 1 (%stream-output stream)))))))

(defun stream-element-type (stream)
  "The type of what a stream reads or writes."
  (let ((inner (%inner-stream stream)))
    (cond (inner (stream-element-type inner))
          ((eq (%stream-type stream) 'broadcast-stream) t)
          ((eq (%stream-type stream) 'concatenated-stream) nil)
          (t (copy-tree (or (%stream-fact stream :element-type) 'character))))))

(defun %character-stream-p (object)
  (and (streamp object) (eq (stream-element-type object) 'character)))

(defun stream-external-format (stream)
  "The encoding that a stream was opened with."
  (let ((inner (%inner-stream stream)))
    (cond (inner (stream-external-format inner))
          ((eq (%stream-type stream) 'stream) :utf-8)
          (t (or (%stream-fact stream :external-format) :default)))))

(defun interactive-stream-p (stream)
  "Whether a stream reads from a terminal."
  (let ((inner (%inner-stream stream)))
    (if inner (interactive-stream-p inner) (%terminal-p stream))))

(defun close (stream &key abort)
  "Close a stream. With ABORT, a file that it made is deleted, and one that it replaced is put back."
  (let ((undo (and abort (open-stream-p stream) (%stream-fact stream :undo))))
    (%close stream abort)
    (when undo
      (funcall undo))
    t))

(defmacro with-open-stream ((variable stream) &body body)
  "Run BODY with VARIABLE bound to a stream, and close the stream however BODY ends."
  (let ((opened (gensym "STREAM")))
    `(let ((,opened ,stream))
       (unwind-protect (let ((,variable ,opened)) ,@body)
         (when ,opened (close ,opened))))))

(defun %append-to-string (string more)
  (dotimes (index (length more))
    (vector-push-extend (char more index) string)))

(defmacro with-output-to-string ((variable &optional string &key element-type) &body body)
  "Return what BODY writes to the stream VARIABLE, or add it to STRING, which has a fill pointer."
  (let ((stream (gensym "STREAM"))
        (target (gensym "STRING"))
        (make `(make-string-output-stream ,@(and element-type `(:element-type ,element-type)))))
    (if string
        `(let* ((,target ,string)
                (,stream ,make))
           (unwind-protect (let ((,variable ,stream)) ,@body)
             (%append-to-string ,target (get-output-stream-string ,stream))))
        `(let ((,stream ,make))
           (let ((,variable ,stream)) ,@body)
           (get-output-stream-string ,stream)))))

(defmacro with-input-from-string ((variable string &key index (start 0) end) &body body)
  "Run BODY with VARIABLE bound to a stream that reads STRING; the place INDEX gets where it stopped."
  (let ((text (gensym "STRING"))
        (from (gensym "START"))
        (stream (gensym "STREAM")))
    (if index
        `(let* ((,text ,string)
                (,from ,start)
                (,stream (make-string-input-stream ,text ,from ,end)))
           (multiple-value-prog1 (let ((,variable ,stream)) ,@body)
             (setf ,index (+ ,from (%file-position ,stream)))))
        `(let ((,variable (make-string-input-stream ,string ,start ,end))) ,@body))))

(defun %checked-end (sequence start end)
  (let ((length (length sequence)))
    (unless (or (null end) (and (integerp end) (<= 0 end length)))
      (%type-error end `(or null (integer 0 ,length))))
    (unless (and (integerp start) (<= 0 start (or end length)))
      (%type-error start `(integer 0 ,(or end length))))
    (or end length)))

(defun read-sequence (sequence stream &key (start 0) end)
  "Fill a sequence with a stream's characters or bytes, and return the first index not filled."
  (let ((end (%checked-end sequence start end))
        (wants-bytes (if (eq (%stream-type stream) 'string-stream)
                         nil
                         (or (consp (stream-element-type stream))
                             (and (vectorp sequence) (consp (array-element-type sequence)))))))
    (if (vectorp sequence)
        (%read-vector sequence stream start end wants-bytes)
        (let* ((items (make-array (- end start)))
               (count (%read-vector items stream 0 (length items) wants-bytes)))
          (replace sequence items :start1 start :end2 count)
          (+ start count)))))

(defun write-sequence (sequence stream &key (start 0) end)
  "Write the characters or bytes of a sequence to a stream."
  (let ((end (%checked-end sequence start end)))
    (%checked-stream-type stream)
    (if (stringp sequence)
        (write-string sequence stream :start start :end end)
        (%write-vector (if (listp sequence) (concatenate 'vector sequence) sequence) stream start end))
    sequence))

(defun listen (&optional stream)
  "Whether a character or byte can be read without waiting."
  (eq (%listen stream) t))

(defun read-char-no-hang (&optional stream (eof-error-p t) eof-value recursive-p)
  "Like READ-CHAR, but NIL if it would have to wait."
  (and (%listen stream) (read-char stream eof-error-p eof-value recursive-p)))

(defun clear-input (&optional stream)
  "Discard what has been typed ahead on a terminal."
  (when (interactive-stream-p (case stream ((nil) *standard-input*) ((t) *terminal-io*) (t stream)))
    (do () ((not (read-char-no-hang stream nil)))))
  nil)

(defun clear-output (&optional stream)
  "Do nothing: what was written is kept."
  (write-string "" stream)
  nil)

(defun %ask (control arguments yes no)
  (loop
    (format *query-io* "~&~@[~? ~]" control arguments)
    (format *query-io* "(~A or ~A) " yes no)
    (let ((answer (string-trim '(#\Space #\Tab #\Return) (read-line *query-io*))))
      (cond ((or (string-equal answer yes) (string-equal answer "yes")) (return t))
            ((or (string-equal answer no) (string-equal answer "no")) (return nil))
            (t (format *query-io* "~&Please type ~S for yes or ~S for no.~%" yes no))))))

(defun y-or-n-p (&optional control &rest arguments)
  "Ask a question, and return whether the answer is y rather than n."
  (%ask control arguments "y" "n"))

(defun yes-or-no-p (&optional control &rest arguments)
  "Ask a question, and return whether the answer is yes rather than no."
  (%ask control arguments "yes" "no"))
