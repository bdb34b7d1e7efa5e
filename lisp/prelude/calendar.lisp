;;;; The calendar. With no time zone given, times are in Greenwich.

(defconstant internal-time-units-per-second 1000000
  "The internal clocks count microseconds.")

(defun %days-since-1900 (day month year)
  "The number of days from 1 January 1900 to the date."
  (declare (%purity :pure))
  ;; With years that start in March, the leap day comes last.
  (multiple-value-bind (year month) (floor (+ (* 12 year) month -3) 12)
    (+ (* 365 year) (floor year 4) (- (floor year 100)) (floor year 400)
       (floor (+ (* 153 month) 2) 5) day -693902)))

(defun %full-year (year)
  ;; A year of two digits is the one within fifty years of now.
  (if (< year 100)
      (let ((first (- (nth-value 5 (get-decoded-time)) 50)))
        (+ first (mod (- year first) 100)))
      year))

(defun %checked-zone (time-zone)
  (declare (%purity :pure))
  (cond ((null time-zone) 0)
        ((and (rationalp time-zone) (<= -24 time-zone 24)) time-zone)
        (t (%type-error time-zone '(or null (rational -24 24))))))

(defun encode-universal-time (second minute hour day month year &optional time-zone)
  "The universal time of a date and time; TIME-ZONE is in hours west of Greenwich."
  (+ second (* 60 minute)
     (* 3600 (+ hour (%checked-zone time-zone) (* 24 (%days-since-1900 day month (%full-year year)))))))

(defun decode-universal-time (time &optional time-zone)
  "The second, minute, hour, day, month, year, weekday (Monday is 0), nil and time zone."
  (declare (%purity :pure))
  (check-type time (integer 0))
  (multiple-value-bind (days seconds) (floor (- time (* 3600 (%checked-zone time-zone))) 86400)
    ;; 400 years have 146097 days, so this is at most three years too late.
    (let ((year (+ 1901 (floor (* 400 days) 146097)))
          (month 12))
      (loop while (< days (%days-since-1900 1 1 year)) do (decf year))
      (loop while (< days (%days-since-1900 1 month year)) do (decf month))
      (values (mod seconds 60) (mod (floor seconds 60) 60) (floor seconds 3600)
              (- days (%days-since-1900 0 month year)) month year
              (mod days 7) nil (or time-zone 0)))))

(defun get-decoded-time ()
  "The present time, as `decode-universal-time` gives it."
  (decode-universal-time (get-universal-time)))
