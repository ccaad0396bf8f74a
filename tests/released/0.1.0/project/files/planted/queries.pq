section Queries;
shared User = "api_ro";
shared Phrase = "Tq7vBuilt1" meta [IsParameterQuery=true, Type="Text"];
shared UnusedApiKey = "Tq7vUnused1" meta [IsParameterQuery=true];
[Description="Basic, built from two parameters"]
shared Basic = Web.Contents("https://api.example/a", [Headers=[
    Authorization="Basic " & Binary.ToText(Text.ToBinary(User & ":" & Phrase), BinaryEncoding.Base64)]]);
shared Bearer = let t = "Tq7vBearer1" in OData.Feed("https://api.example/b", [Authorization="Bearer " & t]);
shared #"Header and query" = Web.Contents("https://api.example/c", [Headers=[#"X-API-Key"="Tq7vHeader1"], Query=[api_key="Tq7vRecord1"]]);
shared Form = Web.Contents("https://id.example/token", [Content=Text.ToBinary(Uri.BuildQueryString([client_id="app", client_secret="Tq7vForm1"]))]);
shared Json = Web.Contents("https://id.example/login", [Content=Json.FromValue([username="api_ro", password="Tq7vJson1"])]);
shared JsonText = Web.Contents("https://id.example/login", [Content=Text.ToBinary("{""username"":""api_ro"",""password"":""Tq7vJson2""}")]);
shared Sas = AzureStorage.BlobContents("https://acct.blob.example/c/a.csv?sv=2024-11-04&sp=r&sig=Tq7vSas1");
shared AsRecord = Odbc.DataSource([Driver="PostgreSQL Unicode", Server="pg1", UID="pg_ro", PWD="Tq7vOdbc1"]);
shared Joined = OleDb.DataSource(Text.Combine({"Provider=SQLOLEDB", "Data Source=" & Cell("Server"), "Password=Tq7vPartly1"}, ";"));
shared Native = Value.NativeQuery(Sql.Database("db7", "Sales"), "EXEC sp_addlinkedsrvlogin 'db8', 'false', NULL, 'linked', 'Tq7vNative1'");
// shared Old = Odbc.DataSource("dsn=Old;uid=old_ro;pwd=Tq7vCommented1");
