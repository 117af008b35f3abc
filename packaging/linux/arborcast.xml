<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-arborcast-plan">
    <comment>Arborcast plan</comment>
    <sub-class-of type="application/json"/>
    <icon name="arborcast"/>
    <glob pattern="*.arborcast"/>
  </mime-type>
</mime-info>
