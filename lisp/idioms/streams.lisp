;;;; Streams that are made of other streams.

;;; benchmark: stream-composite
;;; call: (idiom-stream-composite 2000)
;;; expect: 60000
;;; group: idioms
;;; about: concatenated, echo and broadcast streams

(defun idiom-stream-composite (n)
  (loop repeat n
        sum (let* ((copy (make-string-output-stream))
                   (in (make-echo-stream
                        (make-concatenated-stream (make-string-input-stream "the first part, ")
                                                  (make-string-input-stream "and the second"))
                        (make-broadcast-stream copy))))
              (loop while (read-char in nil))
              (length (get-output-stream-string copy)))))
