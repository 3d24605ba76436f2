(memory (export "heap") 1 (pagesize 1))
(memory 1)
