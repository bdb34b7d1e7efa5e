;;;; The commonest words of a text, counted in a hash table of strings.

;;; benchmark: word-count
;;; setup: (setq *word-count-text* (word-count-make-text 60000))
;;; call: (word-count *word-count-text* 3)
;;; expect: (6736 ("ta" . 1696) ("ma" . 1691) ("ke" . 1683))
;;; group: extra
;;; about: strings, an equal hash table and sort: counting 60,000 words

(defvar *word-count-text*)

(defun word-count-make-text (words)
  "A text of so many WORDS, each of one to four syllables."
  (let ((syllables #("ta" "ra" "i" "ma" "wa" "shi" "ke" "u" "chi"))
        (seed 1))
    (flet ((choose (limit)
             (setq seed (mod (* seed 48271) 2147483647))
             (mod seed limit)))
      (with-output-to-string (text)
        (dotimes (i words)
          (dotimes (j (1+ (choose 4)))
            (write-string (aref syllables (choose (length syllables))) text))
          (write-string (if (zerop (choose 8)) ". " " ") text))))))

(defun word-count-table (text)
  (let ((counts (make-hash-table :test #'equal))
        (start nil))
    (dotimes (i (1+ (length text)) counts)
      (cond ((and (< i (length text)) (alpha-char-p (char text i)))
             (unless start
               (setq start i)))
            (start
             (incf (gethash (subseq text start i) counts 0))
             (setq start nil))))))

(defun word-count-before-p (a b)
  (if (= (cdr a) (cdr b))
      (string< (car a) (car b))
      (> (cdr a) (cdr b))))

(defun word-count (text top)
  "How many different words TEXT has, and then the TOP commonest with their counts."
  (let ((entries '()))
    (maphash (lambda (word count) (push (cons word count) entries))
             (word-count-table text))
    (cons (length entries)
          (subseq (sort entries #'word-count-before-p) 0 top))))
