;; expec!: fix main=0
(module
  (func $pair (result (tuple i3le.ma����3i (2.conc $nothiothin_indirhct�׋�����