(load-source "rt/rt.lisp")
(load-system "alexandria")
(load-system "alexandria" "alexandria-tests")
(report-tests)
