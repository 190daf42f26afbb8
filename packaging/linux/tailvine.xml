<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tailvine">
    <comment>Tailvine project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="tailvine"/>
    <glob pattern="*.tailvine"/>
  </mime-type>
</mime-info>
