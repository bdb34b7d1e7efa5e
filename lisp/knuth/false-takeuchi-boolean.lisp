;;;; Section 3: v_h when h is always 0 or 1. Lemma 4, and the completions of v_e.

(require "knuth/false-takeuchi")

(defun h-boolean (x y z bits)
  "A boolean h. Bits 0 to 8 of BITS are its nine values that matter; bit 9 is all the others."
  (macrolet ((at (a b c) `(and (= x ,a) (= y ,b) (= z ,c))))
    (if (logbitp (cond ((at 0 0 0) 0) ((at 0 0 1) 1) ((at 0 1 0) 2)
                       ((at 0 1 1) 3) ((at 1 1 0) 4) ((at 1 1 1) 5)
                       ((at -1 0 1) 6) ((at -1 1 0) 7) ((at -1 1 1) 8)
                       (t 9))
                 bits)
        1
        0)))

(define-v-h v-boolean (x y z bits) (h-boolean x y z bits))

(defun lemma-4-partial-p (bits)
  "Whether the h of these BITS is one of the three cases of Lemma 4."
  (flet ((h (x y z) (h-boolean x y z bits)))
    (or (and (= (h 0 0 0) 1) (= (h -1 0 1) (h -1 1 0) 0))
        (and (= (h 0 0 1) (h 0 1 0) 1) (= (h -1 1 1) 0))
        (and (= (h 0 0 0) (h 0 0 1) (h -1 1 0) 1) (= (h -1 0 1) (h -1 1 1) 0)))))

(defun h-e (x y z)
  "The paper's e."
  (declare (ignore y z))
  (if (oddp x) 0 1))

(define-v-h v-e (x y z) (h-e x y z))

;;; The digits in each name are the values chosen for v_e(1,0,0) and v_e(1,0,1).

(defun v-e-00 (x y z)
  (h-e x y z))

(defun v-e-01 (x y z)
  (cond ((<= x y) (if (oddp x) 0 1))
        ((evenp x) 1)
        ((oddp y) 0)
        (t (if (oddp z) 1 0))))

(defun v-e-10 (x y z)
  (cond ((<= x y) (if (oddp x) 0 1))
        ((oddp x) (if (or (oddp y) (oddp z)) 0 1))
        ((or (oddp y) (oddp z)) 1)
        (t (if (<= y z x) 1 0))))

(defun v-e-11 (x y z)
  "The fourth completion. The draft has z <= y where this has z >= y."
  (cond ((<= x y) (if (oddp x) 0 1))
        ((evenp x) 1)
        ((oddp y) 0)
        ((>= z y) 1)
        (t (if (oddp z) 1 0))))
