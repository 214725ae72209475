<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-exitbid-invitation">
    <comment>Exitbid invitation</comment>
    <icon name="exitbid"/>
    <glob pattern="*.exitbid-invitation"/>
  </mime-type>
  <mime-type type="application/x-exitbid-plan">
    <comment>Exitbid plan</comment>
    <icon name="exitbid"/>
    <glob pattern="*.exitplan"/>
  </mime-type>
</mime-info>
