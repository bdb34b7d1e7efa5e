;;;; Numbers: the functions that are seldom hot, and the constants.

(defun signum (number)
  "NUMBER divided by its size: for a real -1, 0 or 1, as a float if NUMBER is one."
  (declare (%purity :pure))
  (cond ((zerop number) number)
        ((integerp number) (if (< number 0) -1 1))
        (t (/ number (abs number)))))

(defun %float-quotient (number divisor quotient remainder)
  "QUOTIENT as a float of the format that REMAINDER has; a zero keeps the sign it came from."
  (declare (%purity :pure))
  (let ((whole (float quotient (if (floatp remainder) remainder 1.0))))
    (values (if (and (zerop quotient) (floatp remainder))
                (* whole (float-sign (float (signum number))) (signum divisor))
                whole)
            remainder)))

(defun ffloor (number &optional (divisor 1))
  "Like `floor`, but the quotient is a float."
  (declare (%purity :pure))
  (multiple-value-call #'%float-quotient number divisor (floor number divisor)))

(defun fceiling (number &optional (divisor 1))
  "Like `ceiling`, but the quotient is a float."
  (declare (%purity :pure))
  (multiple-value-call #'%float-quotient number divisor (ceiling number divisor)))

(defun ftruncate (number &optional (divisor 1))
  "Like `truncate`, but the quotient is a float."
  (declare (%purity :pure))
  (multiple-value-call #'%float-quotient number divisor (truncate number divisor)))

(defun fround (number &optional (divisor 1))
  "Like `round`, but the quotient is a float."
  (declare (%purity :pure))
  (multiple-value-call #'%float-quotient number divisor (round number divisor)))

(defun %simplest-between (low high)
  "The rational with the least denominator strictly between LOW and HIGH, both positive."
  (declare (%purity :pure))
  (multiple-value-bind (whole fraction) (floor low)
    (cond ((< (1+ whole) high) (1+ whole))
          ((zerop fraction) (+ whole (/ (1+ (floor (/ (- high whole)))))))
          (t (+ whole (/ (%simplest-between (/ (- high whole)) (/ fraction))))))))

(defun rationalize (number)
  "The simplest rational that rounds to NUMBER."
  (declare (%purity :pure))
  (if (floatp number)
      (multiple-value-bind (significand exponent sign) (integer-decode-float number)
        (if (>= exponent 0)
            (rational number)
            (let ((unit (expt 2 exponent)))
              (* sign (%simplest-between (* (- significand 1/2) unit)
                                         (* (+ significand 1/2) unit))))))
      (rational number)))

(defun float-sign (float &optional (magnitude (float 1 float)))
  "MAGNITUDE with the sign of FLOAT."
  (declare (%purity :pure))
  (float-digits magnitude)
  (* (float (nth-value 2 (integer-decode-float float)) float) (abs magnitude)))

(defun float-radix (float)
  "The base of the exponent of FLOAT, which is 2."
  (declare (%purity :pure))
  (check-type float float)
  2)

(defun float-precision (float)
  "The number of significant bits in FLOAT."
  (declare (%purity :pure))
  (integer-length (integer-decode-float float)))

(defun decode-float (float)
  "The significand of FLOAT, from 1/2 up to 1, its exponent and its sign."
  (declare (%purity :pure))
  (multiple-value-bind (significand exponent sign) (integer-decode-float float)
    (let ((length (integer-length significand)))
      (values (float (/ significand (ash 1 length)) float) (+ exponent length) (float sign float)))))

(defun scale-float (float power)
  "FLOAT times 2 to the POWER."
  (declare (%purity :pure))
  (unless (integerp power)
    (%type-error power 'integer))
  (cond ((not (floatp float)) (%type-error float 'float))
        ((<= 0 power 60) (* float (ash 1 power)))
        ((<= -60 power 0) (/ float (ash 1 (- power))))
        ;; Any larger power gives the same overflow or zero, only more slowly.
        (t (let ((scale (expt 2 (max -2200 (min power 2200)))))
             (float-sign float (float (* (rational float) scale) float))))))

(defconstant pi 3.141592653589793d0
  "The ratio of the circumference of a circle to its diameter.")
(defconstant most-positive-fixnum 4611686018427387903
  "The greatest integer that needs no memory of its own.")
(defconstant most-negative-fixnum -4611686018427387904
  "The least integer that needs no memory of its own.")

(defconstant most-positive-single-float 3.4028235e38
  "The greatest single-float.")
(defconstant most-negative-single-float -3.4028235e38
  "The least single-float.")
(defconstant least-positive-single-float 1.4012985e-45
  "The positive single-float nearest to zero.")
(defconstant least-positive-normalized-single-float 1.1754944e-38
  "The positive single-float of full precision nearest to zero.")
(defconstant least-negative-single-float -1.4012985e-45
  "The negative single-float nearest to zero.")
(defconstant least-negative-normalized-single-float -1.1754944e-38
  "The negative single-float of full precision nearest to zero.")
(defconstant single-float-epsilon 5.960465e-8
  "The least single-float that changes 1 when added to it.")
(defconstant single-float-negative-epsilon 2.9802326e-8
  "The least single-float that changes 1 when taken from it.")

(defconstant most-positive-short-float 3.4028235e38
  "The greatest short-float.")
(defconstant most-negative-short-float -3.4028235e38
  "The least short-float.")
(defconstant least-positive-short-float 1.4012985e-45
  "The positive short-float nearest to zero.")
(defconstant least-positive-normalized-short-float 1.1754944e-38
  "The positive short-float of full precision nearest to zero.")
(defconstant least-negative-short-float -1.4012985e-45
  "The negative short-float nearest to zero.")
(defconstant least-negative-normalized-short-float -1.1754944e-38
  "The negative short-float of full precision nearest to zero.")
(defconstant short-float-epsilon 5.960465e-8
  "The least short-float that changes 1 when added to it.")
(defconstant short-float-negative-epsilon 2.9802326e-8
  "The least short-float that changes 1 when taken from it.")

(defconstant most-positive-double-float 1.7976931348623157d308
  "The greatest double-float.")
(defconstant most-negative-double-float -1.7976931348623157d308
  "The least double-float.")
(defconstant least-positive-double-float 4.9406564584124654d-324
  "The positive double-float nearest to zero.")
(defconstant least-positive-normalized-double-float 2.2250738585072014d-308
  "The positive double-float of full precision nearest to zero.")
(defconstant least-negative-double-float -4.9406564584124654d-324
  "The negative double-float nearest to zero.")
(defconstant least-negative-normalized-double-float -2.2250738585072014d-308
  "The negative double-float of full precision nearest to zero.")
(defconstant double-float-epsilon 1.1102230246251568d-16
  "The least double-float that changes 1 when added to it.")
(defconstant double-float-negative-epsilon 5.551115123125784d-17
  "The least double-float that changes 1 when taken from it.")

(defconstant most-positive-long-float 1.7976931348623157d308
  "The greatest long-float.")
(defconstant most-negative-long-float -1.7976931348623157d308
  "The least long-float.")
(defconstant least-positive-long-float 4.9406564584124654d-324
  "The positive long-float nearest to zero.")
(defconstant least-positive-normalized-long-float 2.2250738585072014d-308
  "The positive long-float of full precision nearest to zero.")
(defconstant least-negative-long-float -4.9406564584124654d-324
  "The negative long-float nearest to zero.")
(defconstant least-negative-normalized-long-float -2.2250738585072014d-308
  "The negative long-float of full precision nearest to zero.")
(defconstant long-float-epsilon 1.1102230246251568d-16
  "The least long-float that changes 1 when added to it.")
(defconstant long-float-negative-epsilon 5.551115123125784d-17
  "The least long-float that changes 1 when taken from it.")
