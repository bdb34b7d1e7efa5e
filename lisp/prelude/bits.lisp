;;;; Bitwise functions built on the basic ones, and fields of bits.

(defun logeqv (&rest integers)
  "The bits that are clear in an even number of the integers."
  (declare (%purity :pure))
  (let ((bits -1))
    (dolist (n integers bits)
      (setq bits (lognot (logxor bits n))))))

(defun lognand (a b)
  "The bits that are not set in both A and B."
  (declare (%purity :pure))
  (lognot (logand a b)))

(defun lognor (a b)
  "The bits that are set in neither A nor B."
  (declare (%purity :pure))
  (lognot (logior a b)))

(defun logandc1 (a b)
  "The bits that are clear in A and set in B."
  (declare (%purity :pure))
  (logand (lognot a) b))

(defun logandc2 (a b)
  "The bits that are set in A and clear in B."
  (declare (%purity :pure))
  (logand a (lognot b)))

(defun logorc1 (a b)
  "The bits that are clear in A or set in B."
  (declare (%purity :pure))
  (logior (lognot a) b))

(defun logorc2 (a b)
  "The bits that are set in A or clear in B."
  (declare (%purity :pure))
  (logior a (lognot b)))

(defun byte (size position)
  "Names the field of SIZE bits whose lowest bit is at POSITION."
  (declare (%purity :pure))
  (cons size position))

(defun byte-size (byte)
  "The number of bits in the field BYTE."
  (declare (%purity :pure))
  (car byte))

(defun byte-position (byte)
  "The position of the lowest bit of the field BYTE."
  (declare (%purity :pure))
  (cdr byte))

(defun ldb-test (byte integer)
  "Whether any bit in the field BYTE of INTEGER is set."
  (declare (%purity :pure))
  (/= 0 (ldb byte integer)))

(defun mask-field (byte integer)
  "INTEGER with the bits outside the field BYTE cleared."
  (declare (%purity :reads))
  (ash (ldb byte integer) (cdr byte)))

(defun deposit-field (new byte integer)
  "INTEGER with the field BYTE taken from the same field of NEW."
  (declare (%purity :reads))
  (dpb (ldb byte new) byte integer))

(defun boole (operation a b)
  "Combines the bits of A and B by OPERATION, one of the `boole-` constants."
  (declare (%purity :pure))
  (logand a b)
  (ecase operation
    (0 0)
    (1 -1)
    (2 a)
    (3 b)
    (4 (lognot a))
    (5 (lognot b))
    (6 (logand a b))
    (7 (logior a b))
    (8 (logxor a b))
    (9 (logeqv a b))
    (10 (lognand a b))
    (11 (lognor a b))
    (12 (logandc1 a b))
    (13 (logandc2 a b))
    (14 (logorc1 a b))
    (15 (logorc2 a b))))

(defconstant boole-clr 0
  "Makes `boole` give no bits.")
(defconstant boole-set 1
  "Makes `boole` give all bits.")
(defconstant boole-1 2
  "Makes `boole` give its first integer.")
(defconstant boole-2 3
  "Makes `boole` give its second integer.")
(defconstant boole-c1 4
  "Makes `boole` give the complement of its first integer.")
(defconstant boole-c2 5
  "Makes `boole` give the complement of its second integer.")
(defconstant boole-and 6
  "Makes `boole` give the result of `logand`.")
(defconstant boole-ior 7
  "Makes `boole` give the result of `logior`.")
(defconstant boole-xor 8
  "Makes `boole` give the result of `logxor`.")
(defconstant boole-eqv 9
  "Makes `boole` give the result of `logeqv`.")
(defconstant boole-nand 10
  "Makes `boole` give the result of `lognand`.")
(defconstant boole-nor 11
  "Makes `boole` give the result of `lognor`.")
(defconstant boole-andc1 12
  "Makes `boole` give the result of `logandc1`.")
(defconstant boole-andc2 13
  "Makes `boole` give the result of `logandc2`.")
(defconstant boole-orc1 14
  "Makes `boole` give the result of `logorc1`.")
(defconstant boole-orc2 15
  "Makes `boole` give the result of `logorc2`.")
