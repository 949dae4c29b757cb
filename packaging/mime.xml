<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-h5ad">
    <comment>Annotated single-cell data (AnnData)</comment>
    <sub-class-of type="application/x-hdf"/>
    <icon name="veloscope"/>
    <glob pattern="*.h5ad"/>
  </mime-type>
  <mime-type type="application/x-loom">
    <comment>Single-cell counts (Loom)</comment>
    <sub-class-of type="application/x-hdf"/>
    <icon name="veloscope"/>
    <glob pattern="*.loom"/>
  </mime-type>
</mime-info>
