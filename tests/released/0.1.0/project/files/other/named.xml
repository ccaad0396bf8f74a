<connections xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<connection name="Copy of TQ7V-NAMED-AGAIN" type="5"><dbPr connection="Data Source=db7;User ID=rep_ro;Password=Tq7vNamedAgain1"/></connection>
</connections>
