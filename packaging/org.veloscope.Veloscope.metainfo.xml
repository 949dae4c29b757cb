<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.veloscope.Veloscope</id>
  <name>Veloscope</name>
  <summary>RNA velocity with error bars</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>BSD-3-Clause AND GPL-3.0-or-later</project_license>
  <description>
    <p>
      Veloscope opens spliced and unspliced single-cell counts and shows where the cells are going. It fits each
      gene's kinetics with confidence intervals, and says when the data give no evidence for a direction.
    </p>
    <p>
      Lasso a target and a taboo set to see hitting times, export figures as PDF, SVG or PNG, and carry on in scVelo
      or CellRank with the same h5ad file.
    </p>
  </description>
  <launchable type="desktop-id">veloscope.desktop</launchable>
  <provides>
    <binary>veloscope</binary>
    <binary>veloscope-cli</binary>
    <mediatype>application/x-h5ad</mediatype>
    <mediatype>application/x-loom</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
