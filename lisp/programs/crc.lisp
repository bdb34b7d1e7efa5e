;;;; Checksums of a buffer: CRC-32 by a table, a 16-bit CRC bit by bit, and Fletcher's.
;;;; Fully declared, in the style of a library with a package of its own.

;;; benchmark: crc
;;; call: (checksums:all-checksums 50000)
;;; expect: (3291758468 3291758468 16434 2050351871)
;;; group: programs
;;; about: declared: masked arithmetic on bytes and 32-bit words

(defpackage #:checksums
  (:use #:common-lisp)
  (:export #:crc-32 #:crc-16 #:fletcher-32 #:all-checksums))

(in-package #:checksums)

(declaim (optimize (speed 3) (safety 1)))

(deftype u8 () '(unsigned-byte 8))
(deftype u16 () '(unsigned-byte 16))
(deftype u32 () '(unsigned-byte 32))
(deftype buffer () '(simple-array u8 (*)))

(declaim (type (simple-array u32 (256)) *table*))
(defparameter *table*
  (let ((table (make-array 256 :element-type 'u32)))
    (dotimes (n 256 table)
      (let ((c n))
        (declare (type u32 c))
        (dotimes (k 8)
          (setf c (if (logbitp 0 c) (logxor #xEDB88320 (ash c -1)) (ash c -1))))
        (setf (aref table n) c)))))

(defun crc-32 (buffer &key (start 0) (end (length buffer)) (crc 0))
  "The CRC of a part of BUFFER. Pass an earlier result as CRC to go on from it."
  (declare (type buffer buffer) (type fixnum start end) (type u32 crc))
  (let ((c (logxor crc #xFFFFFFFF)))
    (declare (type u32 c))
    (loop for i of-type fixnum from start below end
          do (setf c (logxor (aref *table* (ldb (byte 8 0) (logxor c (aref buffer i))))
                             (ash c -8))))
    (logxor c #xFFFFFFFF)))

(defun crc-16 (buffer)
  (declare (type buffer buffer))
  (let ((c #xFFFF))
    (declare (type u16 c))
    (loop for octet of-type u8 across buffer
          do (setf c (logxor c (ash octet 8)))
             (loop repeat 8
                   do (setf c (logand #xFFFF (if (logtest c #x8000)
                                                 (logxor (ash c 1) #x1021)
                                                 (ash c 1))))))
    c))

(defun fletcher-32 (buffer)
  (declare (type buffer buffer))
  (let ((low 0) (high 0))
    (declare (type u16 low high))
    (loop for i of-type fixnum from 0 below (1- (length buffer)) by 2
          for word of-type u16 = (dpb (aref buffer (1+ i)) (byte 8 8) (aref buffer i))
          do (setf low (mod (+ low word) 65535)
                   high (mod (+ high low) 65535)))
    (logior (ash high 16) low)))

(defun noise (size)
  (declare (type fixnum size))
  (let ((buffer (make-array size :element-type 'u8)) (state 1))
    (declare (type u32 state))
    (dotimes (i size buffer)
      (setf state (ldb (byte 32 0) (+ (* state 69069) 1))
            (aref buffer i) (ldb (byte 8 24) state)))))

(defun all-checksums (size)
  (declare (type fixnum size))
  (let ((buffer (noise size)) (crc 0))
    (loop for start of-type fixnum from 0 below size by 512
          do (setf crc (crc-32 buffer :start start :end (min size (+ start 512)) :crc crc)))
    (list crc (crc-32 buffer) (crc-16 buffer) (fletcher-32 buffer))))

(in-package #:common-lisp-user)
