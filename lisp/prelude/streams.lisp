;;;; Files and string streams.

(defun %byte-type-p (element-type)
  (cond ((member element-type '(character base-char standard-char :default)) nil)
        ((member element-type '(unsigned-byte (unsigned-byte 8)) :test #'equal) t)
        (t (error "A stream holds characters or (UNSIGNED-BYTE 8), not ~S." element-type))))

(defun open (path &key (direction :input) (element-type 'character) external-format
                    (if-exists :error)
                    (if-does-not-exist (cond ((eq direction :probe) nil)
                                             ((eq direction :input) :error)
                                             ((member if-exists '(:append :overwrite)) :error)
                                             (t :create))))
  "Open a file for :INPUT or :OUTPUT and return the stream."
  (declare (ignore external-format))
  (let ((binary (%byte-type-p element-type)))
    (case direction
      (:output (%open-output path binary if-exists if-does-not-exist))
      ((:input :probe)
       (when (and (eq if-does-not-exist :create) (not (probe-file path)))
         (close (%open-output path binary :append :create)))
       (let ((stream (%open-input path binary if-does-not-exist)))
         (when (and stream (eq direction :probe))
           (close stream))
         stream))
      (t (error "OPEN supports the directions :INPUT, :OUTPUT and :PROBE, not ~S." direction)))))

(defmacro with-open-stream ((variable stream) &body body)
  "Run BODY with VARIABLE bound to a stream, and close the stream however BODY ends."
  (let ((opened (gensym "STREAM")))
    `(let ((,opened ,stream))
       (unwind-protect (let ((,variable ,opened)) ,@body)
         (when ,opened (close ,opened))))))

(defmacro with-open-file ((variable path &rest options) &body body)
  "Run BODY with VARIABLE bound to a file opened as by OPEN, and close it however BODY ends."
  `(with-open-stream (,variable (open ,path ,@options)) ,@body))

(defun %append-to-string (string more)
  (dotimes (index (length more))
    (vector-push-extend (char more index) string)))

(defmacro with-output-to-string ((variable &optional string &key element-type) &body body)
  "Return what BODY writes to the stream VARIABLE, or add it to STRING, which has a fill pointer."
  (declare (ignore element-type))
  (let ((stream (gensym "STREAM"))
        (target (gensym "STRING")))
    (if string
        `(let ((,target ,string)
               (,stream (make-string-output-stream)))
           (unwind-protect (let ((,variable ,stream)) ,@body)
             (%append-to-string ,target (get-output-stream-string ,stream))))
        `(let ((,stream (make-string-output-stream)))
           (let ((,variable ,stream)) ,@body)
           (get-output-stream-string ,stream)))))

(defmacro with-input-from-string ((variable string &key index (start 0) end) &body body)
  "Run BODY with VARIABLE bound to a stream that reads STRING; the place INDEX gets where it stopped."
  (let ((text (gensym "STRING"))
        (from (gensym "START"))
        (stream (gensym "STREAM")))
    `(let* ((,text ,string)
            (,from ,start)
            (,stream (make-string-input-stream ,text ,from ,end)))
       (multiple-value-prog1 (let ((,variable ,stream)) ,@body)
         ,@(when index `((setf ,index (+ ,from (file-position ,stream)))))))))

(defun read-byte (stream &optional (eof-error-p t) eof-value)
  "Read a byte from a file opened with the element type (UNSIGNED-BYTE 8)."
  (let ((character (read-char stream eof-error-p nil)))
    (if character (char-code character) eof-value)))

(defun write-byte (byte stream)
  "Write a byte to a file opened with the element type (UNSIGNED-BYTE 8)."
  (unless (and (integerp byte) (<= 0 byte 255))
    (error 'type-error :datum byte :expected-type '(unsigned-byte 8)))
  (write-char (code-char byte) stream)
  byte)

(defun read-sequence (sequence stream &key (start 0) end)
  "Fill a sequence with a stream's characters or bytes, and return the first index not filled."
  (let* ((read (if (%binary-stream-p stream) #'read-byte #'read-char))
         (items (loop for index from start below (or end (length sequence))
                      for item = (funcall read stream nil nil)
                      while item
                      collect item)))
    (replace sequence items :start1 start)
    (+ start (length items))))

(defun write-sequence (sequence stream &key (start 0) end)
  "Write the characters or bytes of a sequence to a stream."
  (map nil (lambda (item)
             (if (integerp item) (write-byte item stream) (write-char item stream)))
       (subseq sequence start end))
  sequence)

(defun clear-input (&optional stream)
  "Do nothing: input that was typed ahead is kept."
  (declare (ignore stream))
  nil)

(defun pathname (path)
  "Return the path of a file stream, or the string itself: a pathname is a string."
  (namestring path))

(defun truename (path)
  "Return the full path of a file, which must exist."
  (or (probe-file path)
      (open path)))
