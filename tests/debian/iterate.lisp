(load-source "rt/rt.lisp")
(load-system "iterate")
(load-source "iterate/iterate-test.lisp")
(report-tests)
