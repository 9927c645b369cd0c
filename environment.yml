# The solver builds that fairswarm is tested on, for Linux on x86-64. `fairswarm solvers install` reads this file.
# It also works by itself: micromamba create -f environment.yml
name: fairswarm-solvers
channels:
  - conda-forge
  - nodefaults
dependencies:
  - highs=1.15.1=h171cf75_1
  - coin-or-cbc=2.10.13=h4d16d09_1
  - scip=10.1.0=ha99405a_0
  # Their libraries do much of the work, so these are pinned too.
  - _openmp_mutex=4.5=8_kmp_llvm
  - ampl-asl=1.0.0=h5888daf_2
  - bzip2=1.0.8=hda65f42_10
  - coin-or-cgl=0.60.10=hc46dffc_1
  - coin-or-clp=1.17.11=hc03379b_1
  - coin-or-osi=0.108.12=hf4fecb4_1
  - coin-or-utils=2.11.13=hc93afbd_1
  - gmp=6.3.0=hfd2156b_3
  - icu=78.3=py310h44b86e0_2
  - ipopt=3.14.19=he45328a_2
  - libblas=3.11.0=11_h4a7cf45_openblas
  - libboost=1.90.0=h1101c1b_3
  - libcblas=3.11.0=11_h0358290_openblas
  - libgcc=16.2.0=ha9f2e26_7
  - libgfortran=16.2.0=h69a702a_7
  - libgfortran5=16.2.0=h6b99dfc_7
  - libhwloc=2.13.0=default_he001693_1000
  - libiconv=1.18=h0cb94f2_3
  - liblapack=3.11.0=11_h47877c9_openblas
  - liblapacke=3.11.0=11_h6ae95b6_openblas
  - liblzma=5.8.3=hb03c661_1
  - libopenblas=0.3.34=openmp_h156ec52_2
  - libscotch=7.0.11=int64_h807e49d_3
  - libspral=2025.09.18=h74cae3c_2
  - libstdcxx=16.2.0=h934c35e_7
  - libxml2-16=2.15.4=hf3af7cc_1
  - libxml2=2.15.4=h7df9aa5_1
  - libzlib=1.3.2=h25fd6f3_3
  - llvm-openmp=23.1.3=h7148c6a_1
  - metis=5.1.0=h86e3903_1008
  - mpfr=4.2.2=ha2cb11d_1
  - mumps-include=5.8.2=h5a610fb_3
  - mumps-seq=5.8.2=gfortran_hfb83c00_3
  - tbb=2023.1.0=hfd44327_0
  - zstd=1.5.7=hb78ec9c_7
