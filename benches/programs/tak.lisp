;;; tak.rec for SBCL.
(defun tak (x y z)
  (if (< y x) (tak (tak (1- x) y z) (tak (1- y) z x) (tak (1- z) x y)) z))
(defun main (x y z) (tak x y z))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
