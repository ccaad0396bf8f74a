<connections xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><connection name="A" type="4" refreshOnLoad="1">
<webPr url="https://rates.example/"/>
</connection></connections>