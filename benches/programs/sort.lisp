;;; sort.rec for SBCL.
(declaim (ftype function split))

(defun numbers (n seed)
  (if (eql n 0) nil (cons seed (numbers (1- n) (rem (* seed 48271) 2147483647)))))
(defun combine (a b)
  (cond ((null a) b)
        ((null b) a)
        ((<= (car a) (car b)) (cons (car a) (combine (cdr a) b)))
        (t (cons (car b) (combine a (cdr b))))))
(defun merge-sort (xs) (if (null (cdr xs)) xs (split xs nil nil)))
(defun split (xs a b)
  (if (null xs) (combine (merge-sort a) (merge-sort b)) (split (cdr xs) (cons (car xs) b) a)))
(defun checksum (xs h)
  (if (null xs) h (checksum (cdr xs) (rem (+ (* h 31) (car xs)) 1000000007))))
(defun main (n) (checksum (merge-sort (numbers n 1)) 0))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
