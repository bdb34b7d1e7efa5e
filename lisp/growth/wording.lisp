;;;; An exact law in words. A sum is a list of (coefficient . text).

(require "growth/roots")

(defun law-show-decimal (x places)
  (string-right-trim "." (string-right-trim "0" (format nil "~,vF" places (coerce x 'double-float)))))

(defun law-show-power (base exponent)
  (case exponent
    (0 "")
    (1 base)
    (t (format nil "~A^~A" base exponent))))

(defun law-show-product (coefficient text)
  (cond ((string= text "") (format nil "~D" coefficient))
        ((= coefficient 1) text)
        (t (format nil "~D~:[~;·~]~A" coefficient
                   (or (not (alpha-char-p (char text 0))) (eql (search "log" text) 0)) text))))

(defun law-show-sum (sum)
  "SUM over one denominator, starting with a positive term if it has one."
  (let* ((sum (remove 0 sum :key #'car))
         (leader (find-if #'plusp sum :key #'car))
         (denominator (law-denominator (mapcar #'car sum)))
         (text (format nil "~:{~A~A~}"
                       (loop for (coefficient . text) in (if leader (cons leader (remove leader sum)) sum)
                             for signs = '("" "−") then '(" + " " − ")
                             collect (list (if (plusp coefficient) (first signs) (second signs))
                                           (law-show-product (abs (* coefficient denominator)) text))))))
    (cond ((null sum) "0")
          ((= denominator 1) text)
          (t (format nil (if (rest sum) "(~A)/~D" "~A/~D") text denominator)))))

(defun law-monomials (polynomial data)
  (reverse (loop for coefficient in polynomial
                 for power from 0
                 unless (zerop coefficient)
                   collect (cons coefficient (law-show-power (law-data-variable data) power)))))

(defun law-show-polynomials (fit data)
  (let* ((period (length (law-fit-free-terms fit)))
         (step (abs (law-data-step data)))
         (modulus (if (= (gcd period step) 1) period (* period step)))
         (variable (law-data-variable data))
         (cases (loop for polynomial in (law-fit-free-terms fit)
                      for k from 0
                      collect (list (mod (law-point data k) modulus)
                                    (law-show-sum
                                     (law-monomials
                                      (law-scale (/ -1 (caar (law-fit-coefficients fit))) polynomial)
                                      data))))))
    (format nil "~{~A~^, ~}"
            (loop for (class text) in (sort cases #'< :key #'first)
                  collect (case modulus
                            (1 text)
                            (2 (format nil "~A for ~[even~;odd~] ~A" text class variable))
                            (t (format nil "~A for ~A mod ~D = ~D" text variable modulus class)))))))

;;; Recurrences

(defun law-show-term (data back)
  "The name of the term that is BACK before a(n)."
  (let ((distance (* back (law-data-step data)))
        (variable (law-data-variable data)))
    (cond ((= back 0) (format nil "a(~A)" variable))
          ((law-data-factor data) (format nil "a(~A/~D)" variable (expt (law-data-factor data) back)))
          (t (format nil "a(~A~:[+~;−~]~D)" variable (plusp distance) (abs distance))))))

(defun law-times-term (polynomial data back)
  "POLYNOMIAL times an earlier term, as a part of a sum."
  (let ((monomials (law-monomials polynomial data))
        (term (law-show-term data back)))
    (cond ((null monomials) (cons 0 term))
          ((rest monomials)
           (let ((sign (signum (caar monomials))))
             (cons sign (format nil "(~A)·~A"
                                (law-show-sum (law-monomials (law-scale sign polynomial) data))
                                term))))
          (t (cons (caar monomials) (law-join (cdar monomials) term))))))

(defun law-join (left right)
  (format nil "~A~:[·~;~]~A" left (or (string= left "") (string= right "")) right))

(defun law-show-recurrence (fit data)
  (format nil "~A = ~A"
          (law-show-sum (list (law-times-term (first (law-fit-coefficients fit)) data 0)))
          (law-show-sum (append (loop for polynomial in (rest (law-fit-coefficients fit))
                                      for back from 1
                                      collect (law-times-term (law-scale -1 polynomial) data back))
                                (law-monomials (law-scale -1 (first (law-fit-free-terms fit)))
                                               data)))))

(defun law-show-closed-form (parts data)
  (let* ((factor (law-data-factor data))
         (variable (law-data-variable data))
         (index (if factor (format nil "log~D(~A)" factor variable) variable)))
    (law-show-sum
     (loop for (coefficient j base) in parts
           for power = (if factor (law-integer-log base factor) (and (= base 1) 0))
           collect (cons coefficient
                         (if power
                             (law-join (law-show-power variable power) (law-show-power index j))
                             (law-join (law-show-power index j)
                                       (format nil "~:[~D~;(−~D)~]^~A"
                                               (minusp base) (abs base) index))))))))

;;; Growth

(defun law-show-surd (b c)
  "The larger root of x^2 = Bx + C."
  (let* ((discriminant (+ (* b b) (* 4 c)))
         (square (loop for s from (isqrt discriminant) downto 1
                       when (zerop (mod discriminant (* s s))) return s)))
    (format nil "~A~:[~;, the golden ratio~]"
            (law-show-sum `((,(/ b 2) . "")
                            (,(/ square 2) . ,(format nil "√~D" (/ discriminant square square)))))
            (= b c 1))))

(defun law-show-order (variable power logarithms)
  "Such as n^2 log n. POWER is a real."
  (string-trim " " (format nil "~A~[~; log ~A~:;~:* log^~D ~A~]"
                           (law-show-power variable (or (law-near-integer power)
                                                        (law-show-decimal power 3)))
                           logarithms variable)))

(defun law-show-growth (fit data)
  "How a recurrence grows, in words or NIL; and its rate for each unit of n, if it has one."
  (let ((root (and (not (law-factorial-p fit)) (law-dominant-root fit data)))
        (step (abs (law-data-step data))))
    (cond ((law-factorial-p fit)
           (and (> (or (law-far-growth fit data) 0) 1) "grows faster than any exponential"))
          ((null root) nil)
          ((law-data-factor data)
           (let ((logarithms (1- (law-multiplicity (law-all-roots fit data) root))))
             (and (or (> root 1001/1000) (and (> root 999/1000) (> logarithms 0)))
                  (format nil "grows as ~A"
                          (law-show-order (law-data-variable data)
                                          (/ (law-ln root) (law-ln (law-data-factor data)))
                                          logarithms)))))
          ((eql (law-near-integer root) 1)
           (let ((degree (and (law-constant-p fit) (law-far-degree fit data))))
             (and degree (format nil "grows as ~A" (law-show-power (law-data-variable data) degree)))))
          (t (let ((rate (if (= step 1) root (law-polish `(,(- root) ,@(make-list (1- step) :initial-element 0) 1)
                                                         (rational (exp (/ (law-ln root) step)))))))
               (multiple-value-bind (b c) (and (not (law-near-integer rate)) (law-quadratic rate))
                 (values (format nil "growth rate ~A~@[ = ~A~]"
                                 (law-show-decimal rate 6) (and b (law-show-surd b c)))
                         (or (law-near-integer rate) (coerce rate 'double-float)))))))))

(defun law-describe (fit data)
  "What FIND-LAW returns for an exact law."
  (let* ((order (1- (length (law-fit-coefficients fit))))
         (closed (and (> order 0) (law-constant-p fit) (law-closed-form fit data)))
         (skipped (law-fit-skipped fit)))
    (flet ((since (text k)
             (format nil "~A~:[~;, from ~A = ~D~]"
                     text (> skipped 0) (law-data-variable data) (law-point data k))))
      (multiple-value-bind (growth rate) (and (> order 0) (law-show-growth fit data))
        `(:kind ,(if (= order 0) :polynomial :recurrence)
          :text ,(if (= order 0)
                     (since (law-show-polynomials fit data) skipped)
                     (format nil "~@[~A; ~]~A~@[; ~A~]"
                             (and closed (since (law-show-closed-form closed data) skipped))
                             (since (law-show-recurrence fit data) (+ skipped order))
                             growth))
          :next ,(first (law-continue fit data 1))
          :start ,(law-point data skipped)
          :fitted ,(law-fit-fitted fit)
          :tested ,(law-fit-tested fit)
          ,@(and rate (list :rate rate)))))))
