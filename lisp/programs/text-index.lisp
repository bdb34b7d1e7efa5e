;;;; An inverted index of generated documents, with queries and a report.
;;;; In a modern style: loop, hash tables, string streams and the sequence functions.

;;; benchmark: text-index
;;; call: (index-report 150)
;;; expect: (782 "ren=437 mi=389 sha=295 " 4964 782)
;;; group: programs
;;; about: strings, equal hash tables, sorting and format

(defparameter *syllables* #("ka" "lo" "mi" "ren" "tu" "sha" "vo" "ne" "dil" "or" "pa"))
(defparameter *stop-words* '("ka" "lo" "or"))

(defun make-generator (seed)
  (lambda (limit)
    (setf seed (mod (+ (* seed 1103515245) 12345) (expt 2 31)))
    (mod (ash seed -8) limit)))

(defun random-word (next)
  (apply #'concatenate 'string
         (loop repeat (1+ (funcall next 3))
               collect (elt *syllables* (min (funcall next 11) (funcall next 11))))))

(defun random-document (next)
  (with-output-to-string (out)
    (loop repeat 6
          do (format out "~@(~{~A~^ ~}~)~[.~;!~;?~]~%"
                     (loop repeat (+ 5 (funcall next 10)) collect (random-word next))
                     (funcall next 3)))))

(defun tokenize (line)
  (loop with end = 0
        for start = (position-if #'alpha-char-p line :start end)
        while start
        do (setf end (or (position-if-not #'alpha-char-p line :start start) (length line)))
        collect (string-downcase (subseq line start end))))

(defun stem (word)
  (let ((suffix (find-if (lambda (suffix)
                           (let ((start (- (length word) (length suffix))))
                             (and (> start 2) (string= suffix word :start2 start))))
                         '("ren" "ne"))))
    (if suffix (subseq word 0 (- (length word) (length suffix))) word)))

(defun add-document (index id text)
  "The index has, for each term, a list of (document . count) with the newest first."
  (with-input-from-string (in text)
    (loop for line = (read-line in nil)
          while line
          do (dolist (word (tokenize line))
               (unless (member word *stop-words* :test #'string=)
                 (let* ((term (stem word))
                        (newest (first (gethash term index))))
                   (if (eql (car newest) id)
                       (incf (cdr newest))
                       (push (cons id 1) (gethash term index)))))))))

(defun matching (index query)
  "The documents for a word, or for (AND ...), (OR ...) or (BUT a b) of queries."
  (if (stringp query)
      (mapcar #'car (gethash (stem query) index))
      (reduce (ecase (first query) (and #'intersection) (or #'union) (but #'set-difference))
              (rest query)
              :key (lambda (part) (matching index part)))))

(defun commonest (index count)
  (let ((totals (loop for term being the hash-keys of index using (hash-value postings)
                      collect (cons term (reduce #'+ postings :key #'cdr)))))
    (subseq (stable-sort (sort totals #'string< :key #'car) #'> :key #'cdr) 0 count)))

(defun completions (index prefix)
  (let ((terms '()))
    (maphash (lambda (term postings)
               (declare (ignore postings))
               (when (eql 0 (search prefix term)) (push term terms)))
             index)
    (sort terms #'string<)))

(defun index-report (documents)
  (let ((index (make-hash-table :test #'equal))
        (next (make-generator 7)))
    (dotimes (id documents)
      (add-document index id (random-document next)))
    (list (hash-table-count index)
          (format nil "~:{~A=~D ~}" (mapcar (lambda (pair) (list (car pair) (cdr pair)))
                                           (commonest index 3)))
          (loop repeat 100
                sum (length (matching index `(but (or ,(random-word next)
                                                      (and ,(random-word next) "mi"))
                                                  ,(random-word next)))))
          (loop for prefix across *syllables* sum (length (completions index prefix))))))
