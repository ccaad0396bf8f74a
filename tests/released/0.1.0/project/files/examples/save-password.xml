<connections xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><connection name="A" savePassword="1">
<dbPr connection="Data Source=db7;User ID=rep_ro"/>
</connection></connections>