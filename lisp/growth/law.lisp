;;;; Finding the law of a sequence. FIND-LAW is all that a user needs; the other names of this
;;;; library start with LAW-.

(require "growth/exact")
(require "growth/wording")
(require "growth/estimate")

(defun find-law (counts &key (from 1) (step 1) factor (variable "n") (exact t))
  "The law of the sequence COUNTS, whose terms are at FROM, FROM + STEP, ... or else at FROM,
FROM * FACTOR, ... Unless EXACT is true and the terms are rational, it can only be an estimate.
Returns a property list of :KIND (:POLYNOMIAL, :RECURRENCE, :ESTIMATE or :NONE) and :TEXT. An exact
law also has :NEXT, :START, :FITTED and :TESTED; an estimate may have :ERROR; either may have :RATE."
  (unless (and (integerp from)
               (if factor
                   (and (integerp factor) (> factor 1) (> from 0))
                   (and (integerp step) (/= step 0))))
    (error "FIND-LAW needs an integer :FROM and a :STEP other than 0, or a positive :FROM and ~
            an integer :FACTOR above 1."))
  (let ((data (make-law-data :terms (coerce counts 'vector) :from from :step step :factor factor
                             :variable variable)))
    (loop for term across (law-data-terms data)
          unless (realp term) do (error "FIND-LAW needs real numbers, and ~S is not one." term))
    (let* ((exact (and exact (every #'rationalp counts)))
           (fit (and exact (law-search data))))
      (cond (fit (law-describe fit data))
            ((law-estimate data exact))
            (t (list :kind :none
                     :text (if (< (length counts) 5) "too few points" "no law found")))))))
