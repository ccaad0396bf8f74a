let
    Key = "Tq7vDemo2",
    Source = Json.Document(Web.Contents("https://rates.example/v2/latest?api_key=" & Key))
in
    Source
