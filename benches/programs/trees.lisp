;;; trees.rec for SBCL.
(defun tree (depth label)
  (if (eql depth 0)
      label
      (let ((below (1- depth))) (cons (tree below (* 2 label)) (tree below (1+ (* 2 label)))))))
(defun total (tree) (if (atom tree) tree (+ (total (car tree)) (total (cdr tree)))))
(defun main (depth rounds)
  (let* ((old (tree depth 1))
         (churn (loop for k below rounds sum (total (tree 14 k)))))
    (+ churn (total old))))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
