<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<connections xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:x15="http://schemas.microsoft.com/office/spreadsheetml/2010/11/main">
<connection id="1" name="Gone" type="1" deleted="1"><dbPr connection="DSN=Gone;UID=rep_ro;PWD=Tq7vDeleted1"/></connection>
<connection id="2" name="Cube" type="5"><dbPr connection="Provider=MSOLAP.8;Data Source=olap1" commandType="1"/><olapPr local="1" localConnection="Provider=MSOLAP;User ID=cube_ro;Password=Tq7vLocal1"/></connection>
<connection id="3" name="Rates" type="4" refreshOnLoad="1"><webPr url="https://rates.example/q?access_token=Tq7vUrl1" post="user=web_ro&amp;password=Tq7vPost1"/></connection>
<connection id="4" name="Drop" type="6"><textPr sourceFile="ftp://drop:Tq7vText1@ftp.example/a.csv"/></connection>
<connection id="5" name="Asked" type="1"><dbPr connection="DSN=Asked" command="EXEC Report ?_x000d__x000a_-- pwd=Tq7vSqlComment1"/><parameters><parameter name="Password" parameterType="value" string="Tq7vParameter1"/></parameters></connection>
<connection id="6" name="Model" type="100"><extLst><ext uri="{DE250136-89BD-433C-8126-D09CA5730AF9}"><x15:connection id="a"><x15:oledbPr connection="Provider=SQLNCLI11;Data Source=db7;User ID=model_ro;Pass_x0077_ord=Tq7vModel1"/></x15:connection></ext></extLst></connection>
<connection id="7" name="Feed" type="101"><extLst><ext uri="{DE250136-89BD-433C-8126-D09CA5730AF9}"><x15:connection id="b"><x15:dataFeedPr connection="Data Source=https://feed.example/;Refresh Token=Tq7vRefresh1"/></x15:connection></ext></extLst></connection>
<connection id="8" name="Copy of Tq7vNamed1" type="5"><dbPr connection="Data Source=db7;Initial Catalog=Tq7vNamed1;User ID=Tq7vNamed1;Password=Tq7vNamed1"/></connection>
</connections>
