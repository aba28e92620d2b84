;;; collatz.rec for SBCL.
(defun steps (x) (if (eql x 1) 0 (1+ (steps (if (evenp x) (truncate x 2) (1+ (* 3 x)))))))
(defun digits (x)
  (if (eql x 0) 0 (multiple-value-bind (rest digit) (truncate x 10) (+ digit (digits rest)))))
(defun main (n) (loop for x from 1 to n sum (digits (steps x))))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
