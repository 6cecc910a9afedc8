from django.urls import path

from portal.manual import views

app_name = "manual"
urlpatterns = [
    path("manual/", views.ManualIndex.as_view(), name="index"),
    path("manual/<slug:name>/", views.GuidePage.as_view(), name="guide"),
    path("manual/imagenes/<slug:name>.webp", views.GuidePicture.as_view(), name="picture"),
]
